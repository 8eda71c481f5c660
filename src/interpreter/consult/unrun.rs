//! What the directives that were not run might do to a program.

use rustc_hash::FxHashSet;

use crate::program::declarations::{indicators, members};
use crate::program::{Call, Diagnostic, Effect, Program, Record, Unsettled, calls};
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator, Term, atom};

/// A goal of a directive that was passed over.
pub struct Unrun {
    pub goal: FlatTerm,
    pub location: Option<Location>,
    /// Whether it runs when all the clauses have been read.
    pub is_after_reading: bool,
}

/// Notes in the program what may change. It is an error if that could be any clause or its meaning.
pub fn weigh(unrun: &[Unrun], program: &mut Program) -> Result<(), Diagnostic> {
    let (mut seen, mut unsettled, mut may_flounder) = (FxHashSet::default(), Vec::new(), false);
    for unrun in unrun {
        let mut pending = calls(unrun.goal.view());
        // A later goal of its directive may call what this one builds.
        if unrun.goal.view().split::<2>(Atom::EQUALS).is_some() {
            pending.extend(parts(unrun.goal.view()));
        }
        while let Some(call) = pending.pop() {
            if let Some(own) = call.indicator.and_then(|callee| program.get(callee)) {
                if seen.insert((own.indicator, unrun.is_after_reading)) {
                    pending.extend(own.clauses.iter().flat_map(|it| calls(it.body_term())))
                }
                continue;
            }
            may_flounder |=
                call.goal.args().next().and_then(Term::as_atom) == Some(atom!("floundering"));
            unsettled.extend(unrun.change(call)?);
        }
    }
    program.floundering_raises |= may_flounder;
    for predicate in unsettled.iter().filter_map(|it| it.predicate) {
        if program.get(predicate).is_none() && !crate::program::is_standard(predicate) {
            program.declare(predicate).dynamic = true;
        }
    }
    // A static predicate refuses the change.
    let is_dynamic = |predicate| program.get(predicate).is_some_and(|it| it.dynamic);
    unsettled.retain(|it| it.predicate.is_none_or(is_dynamic));
    program.unsettled = unsettled;
    Ok(())
}

/// The subterms of a goal but its lists, any of which may come to be called.
fn parts(goal: Term<'_>) -> impl Iterator<Item = Call<'_>> {
    let subterms = (0..goal.size()).map(move |at| goal.at(at));
    let callable = subterms.filter(|part| part.split::<2>(Atom::DOT).is_none());
    callable.filter_map(|goal| {
        let indicator = Some(goal.indicator()?);
        Some(Call { goal, indicator })
    })
}

impl Unrun {
    /// What a call of something that the program does not define may change.
    fn change(&self, Call { goal, indicator }: Call) -> Result<Option<Unsettled>, Diagnostic> {
        let unsettled = |predicate, gains_rules| {
            let location = self.location.clone();
            Ok(Some(Unsettled {
                predicate,
                gains_rules,
                location,
            }))
        };
        let Some(called) = indicator else {
            return unsettled(None, false);
        };
        let Some(record) = Record::of(called).filter(|it| it.traits.declares) else {
            return Ok(None);
        };
        let is_library = |file: &Term| file.split::<1>(atom!("library")).is_some();
        let loads = |files| !members(files).iter().all(is_library);
        let first = goal.args().next();
        let hides_clauses = match called.name.as_str() {
            name @ ("assert" | "asserta" | "assertz" | "retract" | "retractall") => {
                let (predicate, is_rule) = first.map_or((None, false), subject);
                return unsettled(predicate, is_rule && name.starts_with("assert"));
            }
            "abolish" => {
                let named = first.and_then(|it| indicators(it).ok()?.pop());
                return unsettled(named, false);
            }
            "set_prolog_flag" => match first.and_then(Term::as_atom).map(Atom::as_str) {
                Some("double_quotes" | "char_conversion") => !self.is_after_reading,
                flag => matches!(flag, None | Some("iso" | "unknown" | "dialect")),
            },
            "consult" | "reconsult" | "ensure_loaded" | "use_module" | "autoload" | "reexport" => {
                first.is_none_or(loads)
            }
            "." => loads(goal),
            "mode" => false,
            _ => record.effect() == Effect::Edits || !self.is_after_reading,
        };
        if !hides_clauses {
            return Ok(None);
        }
        let message = format!(
            "this directive may call {called}, with an effect that cannot be known without running it"
        );
        Err(Diagnostic::error("unfollowed", message).at(self.location.clone()))
    }
}

/// The predicate of a clause, if the text tells, and whether the clause is a rule.
fn subject(clause: Term) -> (Option<Indicator>, bool) {
    let clause = clause.spine(Atom::COLON).1;
    match clause.split(Atom::NECK) {
        Some([head, _]) => (head.spine(Atom::COLON).1.indicator(), true),
        None => (clause.indicator(), false),
    }
}
