//! Function-free Horn rules, and resolution between them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Builder, Indicator, Symbol, Term};

/// The rules of each predicate.
pub type Definitions = FxHashMap<Indicator, Vec<HornRule>>;

/// A goal whose arguments are variables and constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub name: Atom,
    pub args: Vec<Symbol>,
}

impl Literal {
    /// The literal for a callable term without compound arguments.
    pub fn new(goal: Term) -> Literal {
        Literal {
            name: goal.indicator().map_or(Atom::NIL, |it| it.name),
            args: goal.symbols()[1..].to_vec(),
        }
    }

    pub fn predicate(&self) -> Indicator {
        Indicator::new(self.name, self.args.len() as u32)
    }

    fn write(&self, builder: &mut Builder) {
        builder.open(self.name, self.args.len() as u32);
        self.args.iter().for_each(|arg| builder.leaf(arg.clone()));
    }
}

#[derive(Clone, Debug)]
pub struct HornRule {
    pub head: Literal,
    pub body: Vec<Literal>,
    /// The preferred name of each variable. Two may prefer the same.
    pub names: Vec<Option<Atom>>,
    /// The clause that it was made from.
    pub location: Option<Location>,
}

impl HornRule {
    /// `p(A, B, ...)`, as a fact.
    pub fn most_general(predicate: Indicator) -> HornRule {
        HornRule {
            head: Literal {
                name: predicate.name,
                args: (0..predicate.arity).map(Symbol::Var).collect(),
            },
            body: Vec::new(),
            names: vec![None; predicate.arity as usize],
            location: None,
        }
    }

    pub fn first(&self) -> Option<Indicator> {
        self.body.first().map(Literal::predicate)
    }

    /// The number of literals.
    pub fn size(&self) -> usize {
        1 + self.body.len()
    }

    /// Equal for variants, once they are renumbered.
    pub fn key(&self) -> (Literal, Vec<Literal>) {
        (self.head.clone(), self.body.clone())
    }

    pub fn is_tautology(&self) -> bool {
        self.body.contains(&self.head)
    }

    pub fn occurrences(&self, arg: &Symbol) -> usize {
        let literals = self.body.iter().chain([&self.head]);
        let args = literals.flat_map(|literal| &literal.args);
        args.filter(|&other| other == arg).count()
    }

    pub fn new_variable(&mut self, name: Option<Atom>) -> Symbol {
        self.names.push(name);
        Symbol::Var(self.names.len() as u32 - 1)
    }

    /// This rule with its first literal replaced by the body of `other`, if their heads unify.
    pub fn resolve(&self, other: &HornRule) -> Option<HornRule> {
        let (first, rest) = self.body.split_first()?;
        let clash = |pair: (&Symbol, &Symbol)| match pair {
            (Symbol::Var(_), _) | (_, Symbol::Var(_)) => false,
            (left, right) => left != right,
        };
        if first.args.iter().zip(&other.head.args).any(clash) {
            return None;
        }
        let offset = self.names.len() as u32;
        let mut other = other.clone();
        other.map_variables(|var| Symbol::Var(var + offset));
        let joined = HornRule {
            head: self.head.clone(),
            body: [&other.body, rest].concat(),
            names: [&self.names[..], &other.names].concat(),
            location: self.location.clone().or(other.location),
        };
        joined.unified(first.args.iter().zip(&other.head.args))
    }

    /// The most general instance in which the pairs are equal, renumbered.
    pub fn unified<'a>(
        mut self,
        pairs: impl IntoIterator<Item = (&'a Symbol, &'a Symbol)>,
    ) -> Option<HornRule> {
        let mut bindings: Vec<Option<Symbol>> = vec![None; self.names.len()];
        for (left, right) in pairs {
            match (value(&bindings, left), value(&bindings, right)) {
                (left, right) if left == right => {}
                (Symbol::Var(left), Symbol::Var(right)) => {
                    let (kept, bound) = (left.min(right), left.max(right) as usize);
                    bindings[bound] = Some(Symbol::Var(kept));
                    self.names[kept as usize] = self.names[kept as usize].or(self.names[bound]);
                }
                (Symbol::Var(var), constant) | (constant, Symbol::Var(var)) => {
                    bindings[var as usize] = Some(constant);
                }
                _ => return None,
            }
        }
        self.map_variables(|var| value(&bindings, &Symbol::Var(var)));
        Some(self.renumbered())
    }

    /// The same rule with its variables numbered by first occurrence.
    pub fn renumbered(mut self) -> HornRule {
        let old_names = std::mem::take(&mut self.names);
        let (mut numbers, mut names) = (vec![None; old_names.len()], Vec::new());
        self.map_variables(|var| {
            Symbol::Var(*numbers[var as usize].get_or_insert_with(|| {
                names.push(old_names[var as usize]);
                names.len() as u32 - 1
            }))
        });
        HornRule { names, ..self }
    }

    pub fn to_clause(&self) -> Clause {
        let mut builder = Builder::new();
        if !self.body.is_empty() {
            builder.open(Atom::NECK, 2);
        }
        self.head.write(&mut builder);
        for (index, literal) in self.body.iter().enumerate() {
            if index + 1 < self.body.len() {
                builder.open(Atom::COMMA, 2);
            }
            literal.write(&mut builder);
        }
        let term = builder.finish();
        Clause {
            var_names: self.distinct_names(term.view()),
            location: self.location.clone(),
            ..Clause::bare(term)
        }
    }

    /// Numbers tell namesakes apart, and a variable that occurs once has no name.
    fn distinct_names(&self, clause: Term) -> Box<[Option<Atom>]> {
        let mut uses = vec![0usize; self.names.len()];
        clause.vars().for_each(|var| uses[var as usize] += 1);
        let mut taken = FxHashSet::default();
        let distinct = |(name, uses): (&Option<Atom>, usize)| {
            let name = name.filter(|name| uses > 1 && !name.as_str().starts_with('_'))?;
            let numbered = (1..).map(|number| Atom::new(&format!("{name}{number}")));
            let mut candidates = [name].into_iter().chain(numbered);
            candidates.find(|&candidate| taken.insert(candidate))
        };
        self.names.iter().zip(uses).map(distinct).collect()
    }

    fn map_variables(&mut self, mut replace: impl FnMut(u32) -> Symbol) {
        let literals = [&mut self.head].into_iter().chain(&mut self.body);
        for arg in literals.flat_map(|literal| &mut literal.args) {
            if let Symbol::Var(var) = *arg {
                *arg = replace(var);
            }
        }
    }
}

fn value<'a>(bindings: &'a [Option<Symbol>], mut symbol: &'a Symbol) -> Symbol {
    while let Symbol::Var(var) = symbol
        && let Some(bound) = &bindings[*var as usize]
    {
        symbol = bound;
    }
    symbol.clone()
}
