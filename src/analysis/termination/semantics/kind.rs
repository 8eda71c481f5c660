//! How far a term is instantiated, and what that says about its parts.

use rustc_hash::FxHashSet;

use crate::machine::is_evaluable;
use crate::term::{Atom, Indicator, Symbol, Term};

/// The terms that a variable stands for. From `Any` on, each kind is contained in the one before,
/// and stays true however the term is instantiated later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// An unbound variable that occurs in nothing that another variable stands for.
    Fresh,
    Any,
    /// No variable is met along recursive arguments: a proper list, whatever its elements.
    Spine,
    /// A `Spine` whose elements are `Spine`s.
    Spines,
    Ground,
    /// Ground, and whichever part of it is evaluated gives one fixed integer or an error.
    Exact,
    Integer,
}

/// Indexed by the number of levels of elements that are free of variables.
const PARTIAL: [Kind; 3] = [Kind::Any, Kind::Spine, Kind::Spines];

impl Kind {
    /// The best kind that holds the terms of both.
    pub fn join(self, other: Kind) -> Kind {
        if self == other {
            self
        } else {
            self.min(other).max(Kind::Any)
        }
    }

    /// The kind of a term that holds one of this kind, `levels` elements deep.
    pub fn enclosed(self, levels: usize) -> Kind {
        match PARTIAL.iter().position(|&kind| kind >= self) {
            Some(rank) => PARTIAL[(rank + levels).min(PARTIAL.len() - 1)],
            None => self.min(Kind::Exact),
        }
    }

    /// The kind of what stands `levels` elements deep inside a term of this kind.
    pub fn part(self, levels: usize) -> Kind {
        match PARTIAL.iter().position(|&kind| kind >= self) {
            Some(rank) => PARTIAL[rank.saturating_sub(levels)],
            None => self.min(Kind::Exact),
        }
    }
}

/// The arguments along which data recurses, such as a tree's subtrees. The others hold elements.
/// Any choice is sound; a list always recurses along its tail alone.
#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    pub recursive: FxHashSet<(Indicator, usize)>,
}

/// The list constructor.
pub const CONS: Indicator = Indicator::new(Atom::DOT, 2);

impl Skeleton {
    pub fn is_recursive(&self, functor: Indicator, argument: usize) -> bool {
        match functor {
            CONS => argument == 1,
            _ => self.recursive.contains(&(functor, argument)),
        }
    }

    /// Each occurrence of a variable, and how many elements deep it stands.
    pub fn occurrences(&self, term: Term) -> Vec<(u32, usize)> {
        let (mut found, mut pending) = (Vec::new(), vec![(term, 0)]);
        while let Some((term, levels)) = pending.pop() {
            found.extend(term.as_var().map(|var| (var, levels)));
            let Some(functor) = term.indicator() else {
                continue;
            };
            for (index, arg) in term.args().enumerate() {
                let is_element = !self.is_recursive(functor, index);
                pending.push((arg, levels + usize::from(is_element)));
            }
        }
        found
    }

    /// The kind of a term, given the kinds of its variables.
    pub fn kind_of(&self, term: Term, kind: impl Fn(u32) -> Kind) -> Kind {
        match *term.root() {
            Symbol::Var(var) => kind(var),
            Symbol::Int(_) | Symbol::Big(_) => Kind::Integer,
            _ => {
                let is_exact = term.symbols().iter().all(keeps_integers);
                let best = if is_exact { Kind::Exact } else { Kind::Ground };
                let occurrences = self.occurrences(term).into_iter();
                let kinds = occurrences.map(|(var, levels)| kind(var).enclosed(levels));
                kinds.fold(best, Kind::min)
            }
        }
    }
}

/// Whether evaluating the symbol on fixed integers gives a fixed integer or an error.
fn keeps_integers(symbol: &Symbol) -> bool {
    let Some(functor) = symbol.indicator() else {
        return !matches!(symbol, Symbol::Float(_));
    };
    match functor.parts() {
        ("+" | "-" | "*" | "abs" | "sign" | "min" | "max" | "succ" | ".", _) => true,
        ("random", 1) => false,
        _ => gives_integer(functor) || !is_evaluable(functor),
    }
}

/// Whether the function gives an integer, whatever numbers it is given.
pub fn gives_integer(function: Indicator) -> bool {
    matches!(
        function.parts(),
        (
            "//" | "div" | "mod" | "rem" | "gcd" | ">>" | "<<" | "/\\" | "\\/" | "xor",
            2
        ) | (
            "truncate" | "integer" | "floor" | "ceiling" | "round" | "\\" | "msb" | "random",
            1
        )
    )
}
