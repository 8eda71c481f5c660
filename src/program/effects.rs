//! Directives that may change a program in ways that only running them would show.

use rustc_hash::FxHashSet;

use super::declarations::members;
use super::{Diagnostic, Directive, Program, calls};
use crate::term::{Indicator, Term, atom};

/// Whether a goal changes how clauses are read, which there are, or what they mean.
pub fn shapes_program(goal: Term) -> bool {
    let Some(first) = goal.args().next() else {
        return false;
    };
    match goal.indicator().map_or(("", 0), Indicator::parts) {
        ("op", 3) | ("table" | "untable" | "include", 1) => true,
        ("set_prolog_flag", 2) => (first.as_atom())
            .is_none_or(|flag| matches!(flag.as_str(), "double_quotes" | "iso" | "unknown")),
        ("consult" | "ensure_loaded", 1) | ("use_module", 1 | 2) | (".", 2) => {
            let is_library = |file: &Term| file.split::<1>(atom!("library")).is_some();
            !members(first).iter().all(is_library)
        }
        _ => false,
    }
}

/// An error for the first of these directives that may lead to such a goal.
pub fn hidden_change(program: &Program, directives: &[Directive]) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    directives.iter().find_map(|Directive { goal, location }| {
        let mut pending = calls(goal.view());
        while let Some(call) = pending.pop() {
            match call.indicator.and_then(|callee| program.get(callee)) {
                Some(own) if seen.insert(own.indicator) => {
                    pending.extend(own.clauses.iter().flat_map(|it| calls(it.body_term())))
                }
                None if shapes_program(call.goal) => {
                    let message = format!(
                        "this directive may call {}, with an effect that cannot be known without running it",
                        call.goal.indicator()?
                    );
                    return Some(Diagnostic::error("unfollowed", message).at(location.clone()));
                }
                _ => {}
            }
        }
        None
    })
}
