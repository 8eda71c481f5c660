//! Directives that may change a program in ways that only running them would show.

use rustc_hash::FxHashSet;

use super::declarations::members;
use super::{Call, Diagnostic, Program, calls};
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator, Term, atom};

/// A goal of a directive that reading the program has passed over.
pub struct Unrun {
    pub goal: FlatTerm,
    pub location: Option<Location>,
    /// Whether it runs when all the clauses have been read.
    pub is_after_reading: bool,
}

/// An error for the first of these goals that may lead to a change.
pub fn hidden_change(program: &Program, unrun: &[Unrun]) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    unrun.iter().find_map(|unrun| {
        let mut pending = calls(unrun.goal.view());
        // A later goal of its directive may call what this one builds.
        if unrun.goal.view().split::<2>(Atom::EQUALS).is_some() {
            pending.extend(parts(unrun.goal.view()));
        }
        while let Some(call) = pending.pop() {
            match call.indicator.and_then(|callee| program.get(callee)) {
                Some(own) if seen.insert((own.indicator, unrun.is_after_reading)) => {
                    pending.extend(own.clauses.iter().flat_map(|it| calls(it.body_term())))
                }
                None if unrun.is_changed_by(call) => {
                    let message = format!(
                        "this directive may call {}, with an effect that cannot be known without running it",
                        call.indicator?
                    );
                    return Some(Diagnostic::error("unfollowed", message).at(unrun.location.clone()));
                }
                _ => {}
            }
        }
        None
    })
}

/// The subterms of a goal but its lists, any of which may come to be called.
fn parts(goal: Term<'_>) -> impl Iterator<Item = Call<'_>> {
    let subterms = (0..goal.size()).map(move |at| goal.at(at));
    subterms
        .filter(|part| part.split::<2>(Atom::DOT).is_none())
        .map(|goal| Call {
            goal,
            indicator: goal.indicator(),
        })
}

impl Unrun {
    /// Whether a call changes how clauses are read, which there are, or what they mean.
    fn is_changed_by(&self, Call { goal, indicator }: Call) -> bool {
        let is_library = |file: &Term| file.split::<1>(atom!("library")).is_some();
        let loads = |files| !members(files).iter().all(is_library);
        let first = goal.args().next();
        match indicator.map_or(("", 0), Indicator::parts) {
            ("op", 3) => !self.is_after_reading,
            ("table" | "untable" | "dynamic" | "multifile" | "discontiguous" | "include", 1) => {
                true
            }
            ("set_prolog_flag", 2) => match first.and_then(Term::as_atom).map(Atom::as_str) {
                Some("double_quotes") => !self.is_after_reading,
                flag => matches!(flag, None | Some("iso" | "unknown")),
            },
            ("consult" | "reconsult" | "ensure_loaded", 1) | ("use_module", 1 | 2) => {
                first.is_none_or(loads)
            }
            (".", 2) => loads(goal),
            _ => false,
        }
    }
}
