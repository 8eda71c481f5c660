//! Sets of terms, written as one term whose variables have kinds.

use rustc_hash::FxHashMap;

use super::{Kind, Skeleton};
use crate::term::{Builder, FlatTerm, Symbol, Term};

/// Stands for every instance that gives each variable a term of its kind.
/// The variables are numbered by first occurrence.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub term: FlatTerm,
    pub kinds: Vec<Kind>,
}

impl Pattern {
    pub fn new(term: Term, kind: impl Fn(u32) -> Kind) -> Pattern {
        let (mut numbers, mut kinds) = (FxHashMap::default(), Vec::new());
        let term = term.rename(|old| {
            *numbers.entry(old).or_insert_with(|| {
                kinds.push(kind(old));
                kinds.len() as u32 - 1
            })
        });
        Pattern { term, kinds }
    }

    pub fn is_well_formed(&self) -> bool {
        let term = self.term.view();
        term.canonical() == self.term && term.var_bound() as usize == self.kinds.len()
    }

    /// Whether this pattern stands for every term that the other does.
    pub fn covers(&self, other: &Pattern, skeleton: &Skeleton) -> bool {
        other.fit(self.term.view(), skeleton).is_some_and(|kinds| {
            let mut pairs = self.kinds.iter().zip(kinds);
            pairs.all(|(&wanted, found)| wanted.join(found) == wanted)
        })
    }

    /// The best kinds for the variables of `shape` under which it covers this pattern.
    pub fn fit(&self, shape: Term, skeleton: &Skeleton) -> Option<Vec<Kind>> {
        let parts = bindings(shape, self.term.view())?;
        let mut uses = vec![0; self.kinds.len()];
        for var in parts.iter().flat_map(|part| part.vars()) {
            uses[var as usize] += 1;
        }
        let kind = |var: u32| match uses[var as usize] {
            1 => self.kinds[var as usize],
            _ => self.kinds[var as usize].max(Kind::Any),
        };
        Some(
            parts
                .iter()
                .map(|&part| skeleton.kind_of(part, kind))
                .collect(),
        )
    }
}

/// What each variable of `general` stands for in `instance`, if that is an instance of it.
pub fn bindings<'a>(general: Term, instance: Term<'a>) -> Option<Vec<Term<'a>>> {
    let mut agrees = true;
    let parts = overlay(general, instance, |_, _| agrees = false)?;
    agrees.then_some(parts)
}

/// Lays `general`, whose variables are numbered by first occurrence, over `instance`, and gives
/// what lies under each variable. A clash of compound terms ends it. Any other is reported, as the
/// two terms that would have to be equal.
pub fn overlay<'a, 'g>(
    general: Term<'g>,
    instance: Term<'a>,
    mut clash: impl FnMut(Term<'_>, Term<'_>),
) -> Option<Vec<Term<'a>>> {
    let (mut parts, mut position) = (Vec::<Term>::new(), 0);
    for (index, symbol) in general.symbols().iter().enumerate() {
        let part = instance.at(position);
        let expected = match *symbol {
            Symbol::Struct { .. } => {
                symbol.same_label(part.root()).then_some(())?;
                position += 1;
                continue;
            }
            Symbol::Var(var) if var as usize == parts.len() => {
                parts.push(part);
                part
            }
            Symbol::Var(var) => *parts.get(var as usize)?,
            _ => general.at(index),
        };
        if expected != part {
            clash(expected, part);
        }
        position += part.size();
    }
    Some(parts)
}

/// The term with each variable `n` replaced by `values[n]`.
pub fn substitute(term: Term, values: &[Term]) -> FlatTerm {
    let mut builder = Builder::new();
    for symbol in term.symbols() {
        match *symbol {
            Symbol::Var(var) => builder.term(values[var as usize]),
            Symbol::Struct { name, arity, .. } => builder.open(name, arity),
            _ => builder.leaf(symbol.clone()),
        }
    }
    builder.finish()
}
