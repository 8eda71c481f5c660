//! Keeps the alphabet finite although built-ins make new constants, as the papers' proofs need.

use std::cell::OnceCell;
use std::sync::Arc;

use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashSet;

use super::Scene;
use crate::machine::{CallId, Cell, Machine, Measure};
use crate::program::Clause;
use crate::term::{Atom, FlatTerm, Symbol};

/// The symbols written in the program or the query. They are gathered when first needed.
pub struct Constants {
    query: FlatTerm,
    written: OnceCell<FxHashSet<Symbol>>,
}

impl Constants {
    pub fn new(query: FlatTerm) -> Constants {
        Constants {
            query,
            written: OnceCell::new(),
        }
    }

    /// Whether a symbol matches one of a later goal. A written constant matches only itself. An
    /// integer made at run time matches one of its sign that is no smaller in magnitude, and any other
    /// constant made at run time matches its own type.
    #[inline]
    pub fn alike(&self, machine: &Machine, earlier: &Symbol, later: &Symbol) -> bool {
        match (earlier, later) {
            (
                Symbol::Struct { name, arity, .. },
                Symbol::Struct {
                    name: other,
                    arity: others,
                    ..
                },
            ) => (name, arity) == (other, others),
            (Symbol::Var(_), Symbol::Var(_)) | (Symbol::Back(_), Symbol::Back(_)) => true,
            (Symbol::Struct { .. } | Symbol::Var(_), _)
            | (_, Symbol::Struct { .. } | Symbol::Var(_)) => false,
            _ => earlier == later || self.stands_for(machine, earlier, later),
        }
    }

    fn stands_for(&self, machine: &Machine, earlier: &Symbol, later: &Symbol) -> bool {
        let comparable = match (earlier, later) {
            (Symbol::Atom(_), Symbol::Atom(_))
            | (Symbol::Float(_), Symbol::Float(_))
            | (Symbol::Str(_), Symbol::Str(_)) => true,
            (Symbol::Int(a), Symbol::Int(b)) => {
                (*a < 0) == (*b < 0) && a.unsigned_abs() <= b.unsigned_abs()
            }
            (Symbol::Int(a), Symbol::Big(b)) => (*a < 0) == (**b < 0.into()),
            (Symbol::Big(a), Symbol::Big(b)) => {
                a.sign() == b.sign() && (&**a).unsigned_abs() <= (&**b).unsigned_abs()
            }
            _ => false,
        };
        comparable && {
            let written = self.written.get_or_init(|| self.gather(machine));
            !written.contains(earlier) && !written.contains(later)
        }
    }

    fn gather(&self, machine: &Machine) -> FxHashSet<Symbol> {
        let clauses: Vec<Arc<Clause>> = machine
            .user_procedures()
            .flat_map(|id| machine.clauses(id))
            .collect();
        let terms = clauses
            .iter()
            .map(|clause| &clause.term)
            .chain([&self.query]);
        let symbols = terms
            .flat_map(FlatTerm::symbols)
            .filter(|symbol| symbol.extent() == 1);
        symbols.cloned().chain([Symbol::Atom(Atom::NIL)]).collect()
    }
}

impl Scene<'_> {
    /// False if the two goals have atoms or small integers in one argument that do not match.
    pub fn may_match_by_constants(&self, ancestor: CallId, goal: CallId) -> bool {
        let ancestry = self.ancestry();
        let mut pairs = (ancestry.arguments(ancestor).iter()).zip(ancestry.arguments(goal));
        pairs.all(|(&a, &b)| {
            a == b
                || (self.constant(a).zip(self.constant(b)))
                    .is_none_or(|(a, b)| self.known.constants.alike(self.machine, &a, &b))
        })
    }

    /// Whether each argument of a goal was a variable, or a constant that is known to be written.
    #[inline]
    pub fn is_flat_and_written(&self, goal: CallId) -> bool {
        let (written, arguments) = (
            self.known.constants.written.get(),
            self.ancestry().arguments(goal),
        );
        written.is_some_and(|written| {
            let mut constants = arguments.iter().filter_map(|&it| self.constant(it));
            arguments.iter().all(|&it| Measure::of_leaf(it).is_some())
                && constants.all(|it| written.contains(&it))
        })
    }

    /// An atom or a small integer. An argument that was a variable is none, whatever it is now.
    fn constant(&self, argument: Cell) -> Option<Symbol> {
        let atom = || self.machine.terms().as_atom(argument).map(Symbol::Atom);
        (argument.is_constant()).then(|| argument.as_small().map(Symbol::Int).or_else(atom))?
    }
}
