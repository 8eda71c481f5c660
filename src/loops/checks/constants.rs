//! Keeps the alphabet finite although built-ins make new constants, as the papers' proofs need.

use std::cell::OnceCell;
use std::sync::Arc;

use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashSet;

use crate::machine::Machine;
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
    pub fn alike(&self, machine: &Machine, earlier: &Symbol, later: &Symbol) -> bool {
        let comparable = match (earlier, later) {
            _ if earlier.same_label(later) => return true,
            (Symbol::Var(_), Symbol::Var(_)) | (Symbol::Back(_), Symbol::Back(_)) => return true,
            (Symbol::Atom(_), Symbol::Atom(_)) | (Symbol::Float(_), Symbol::Float(_)) => true,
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
