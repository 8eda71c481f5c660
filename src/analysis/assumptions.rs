//! What a verdict takes for granted, and the flags and directives that leave none to be had.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Outcome, Problem, Query, Scope, Verdict};
use crate::program::{Call, Clause, Predicate, Record, Unsettled, calls, is_standard};
use crate::syntax::{Dialect, Location};
use crate::term::{Atom, Indicator, Symbol, Term, atom};

/// How a technique begins a line of its explanation that is an assumption.
const ASSUMES: &str = "this assumes";
const OCCURS_CHECK: &str = "occurs check";

pub const SIGNS: usize = 7;

/// The part of a program that a query may use.
pub struct Reach<'a> {
    problem: &'a Problem,
    query: &'a Query,
    /// Every predicate whose name is mentioned on the way, since data can be called too.
    predicates: Vec<&'a Predicate>,
}

impl<'a> Reach<'a> {
    pub fn new(problem: &'a Problem, query: &'a Query) -> Reach<'a> {
        let mut unseen: FxHashMap<Atom, Vec<&Predicate>> = FxHashMap::default();
        for predicate in problem.program.predicates() {
            unseen
                .entry(predicate.indicator.name)
                .or_default()
                .push(predicate);
        }
        let (mut predicates, mut pending) = (Vec::new(), vec![query.goal.view()]);
        while let Some(term) = pending.pop() {
            let names = term.symbols().iter().filter_map(Symbol::indicator);
            for predicate in names.filter_map(|it| unseen.remove(&it.name)).flatten() {
                predicates.push(predicate);
                pending.extend(predicate.clauses.iter().map(|it| it.term.view()));
            }
        }
        Reach::among(problem, query, predicates)
    }

    /// These predicates stand for all that are reached. They must include each that is dynamic or
    /// standard, and one for each of the [`Reach::signs`] that any has.
    pub fn among(
        problem: &'a Problem,
        query: &'a Query,
        predicates: Vec<&'a Predicate>,
    ) -> Reach<'a> {
        Reach {
            problem,
            query,
            predicates,
        }
    }

    /// What else can qualify a verdict. Predicates that have the same signs between them get the same
    /// objections, so a new objection that rests on two predicates needs a sign for each.
    pub fn signs(&self) -> [bool; SIGNS] {
        let [any, loops] =
            [Outcome::Unknown, Outcome::NonTerminating].map(|it| self.objection(it).is_some());
        let [builds, head_repeats, body_repeats] = self.signs_of_cycles();
        let [tests, has_nil] = self.tests_nil();
        [
            any,
            loops,
            tests,
            has_nil,
            builds,
            head_repeats,
            body_repeats,
        ]
    }

    fn clauses(&self) -> impl Iterator<Item = &'a Arc<Clause>> {
        self.predicates.iter().flat_map(|it| &it.clauses)
    }

    /// Every subterm of the query and the clauses, with its clause.
    fn parts(&self) -> impl Iterator<Item = (Term<'a>, Option<&'a Clause>)> {
        let clauses = self.clauses().map(|it| (it.term.view(), Some(&**it)));
        let wholes = clauses.chain([(self.query.goal.view(), None)]);
        wholes.flat_map(|(term, clause)| (0..term.size()).map(move |at| (term.at(at), clause)))
    }

    /// The changes by directives to the predicates that are reached.
    fn unsettled(&self) -> impl Iterator<Item = (Indicator, &'a Unsettled)> {
        let named = self
            .problem
            .program
            .unsettled
            .iter()
            .filter_map(|it| Some((it.predicate?, it)));
        named.filter(|(changed, _)| self.predicates.iter().any(|it| it.indicator == *changed))
    }

    /// Whether a directive may add or remove facts on which the query rests.
    pub fn is_unsettled(&self) -> bool {
        self.unsettled().next().is_some()
    }

    /// Why there can be no verdict with this outcome, and where.
    pub fn objection(&self, outcome: Outcome) -> Option<(String, Option<Location>)> {
        let program = &self.problem.program;
        if let Some((predicate, change)) = self.unsettled().find(|it| it.1.gains_rules) {
            let reason =
                format!("this directive, which was not run, may add a rule to {predicate}");
            return Some((reason, change.location.clone()));
        }
        let mut used = self.parts().filter_map(|it| it.0.indicator());
        if program.iso
            && let Some(used) = used.find(|&it| depends_on_iso(it) && program.get(it).is_none())
        {
            let reason =
                format!("the flag iso changes {used}, and only its usual meaning is analysed");
            return Some((reason, None));
        }
        if let Some(reason) = self.dialect_objection() {
            return Some((reason.into(), None));
        }
        let is_empty = |part: Term| matches!(part.root(), Symbol::Struct { arity: 0, .. });
        if let Some((empty, clause)) = self.parts().find(|it| is_empty(it.0)) {
            let reason = "the provers cannot tell a compound term with no arguments from an atom";
            return Some((reason.into(), clause.and_then(|it| it.locate(empty))));
        }
        let effect = match outcome {
            _ if program.floundering_waits => "delay this negation",
            _ if program.floundering_raises && outcome.loops() => "end the loop at this negation",
            _ => return None,
        };
        let is_negation = |it: Indicator| matches!(it.parts(), ("\\+" | "not", 1));
        let mut open = self
            .parts()
            .filter(|it| it.0.indicator().is_some_and(is_negation));
        let (negation, clause) = open.find(|&(negation, clause)| {
            let whole = clause.map_or(self.query.goal.view(), |it| it.term.view());
            let count = |term: Term, var| term.vars().filter(|&it| it == var).count();
            negation
                .vars()
                .any(|var| clause.is_none() || count(whole, var) > count(negation, var))
        })?;
        let location = clause.and_then(|it| it.locate(negation));
        Some((format!("the flag floundering may {effect}"), location))
    }

    /// What the dialect `swi` changes here that the provers do not know of.
    pub fn dialect_objection(&self) -> Option<&'static str> {
        let program = &self.problem.program;
        let has_hook = || program.get(Indicator::new(atom!("portray"), 1)).is_some();
        match program.read_flags.dialect {
            Dialect::Swi if has_hook() && self.uses(&["print", "format", "write_term"]) => {
                Some("printing may call portray/1, which is not analysed")
            }
            Dialect::Swi if self.tests_nil() == [true; 2] => Some(
                "in the dialect swi `[]` is no atom, and only the standard's atom/1 and callable/1 are analysed",
            ),
            _ => None,
        }
    }

    /// Whether it tests for atoms, and whether it has an empty list to test.
    fn tests_nil(&self) -> [bool; 2] {
        let is_swi = self.problem.program.read_flags.dialect == Dialect::Swi;
        [&["atom", "callable"][..], &["[]"]].map(|names| is_swi && self.uses(names))
    }

    fn uses(&self, names: &[&str]) -> bool {
        let mut used = self.parts().filter_map(|it| it.0.indicator());
        used.any(|it| names.contains(&it.name.as_str()))
    }

    /// Moves what the technique has assumed out of its explanation, and adds what all of them assume.
    pub fn list_assumptions(&self, verdict: &mut Verdict) {
        let program = &self.problem.program;
        let stated = verdict
            .explanation
            .extract_if(.., |it| it.starts_with(ASSUMES));
        let mut assumes: Vec<_> = stated
            .filter(|it| !program.occurs_check || !it.contains(OCCURS_CHECK))
            .collect();
        let is_said = assumes.iter().any(|it| it.contains(OCCURS_CHECK));
        if verdict.outcome.ends()
            && !program.occurs_check
            && !is_said
            && self.signs_of_cycles() == [true; 3]
        {
            assumes.push(format!(
                "{ASSUMES} finite terms, as under the {OCCURS_CHECK}"
            ));
        }
        for &Predicate {
            indicator, dynamic, ..
        } in self.predicates.iter().copied()
        {
            if is_standard(indicator) {
                assumes.push(format!(
                    "{ASSUMES} the file's own clauses for {indicator}, which a run refuses to load"
                ));
            }
            // The general prover alone allows for facts that come and go.
            if dynamic && verdict.method != Some("ranking") {
                assumes.push(format!(
                    "{ASSUMES} that the dynamic {indicator} has just the clauses that it has now"
                ));
            }
        }
        let unknown = program.unsettled.iter().filter(|it| it.predicate.is_none());
        let named = self
            .unsettled()
            .map(|it| it.1)
            .filter(|_| verdict.method != Some("ranking"));
        assumes.extend(
            named
                .chain(unknown)
                .find_map(|it| it.location.as_ref())
                .map(|at| {
                    format!(
                        "{ASSUMES} that the directive at {at}, which was not run, changes no clause"
                    )
                }),
        );
        verdict.assumes = assumes;
    }

    /// No cycle is built if no term is, if every head is linear, or if every body is:
    /// unifying a linear term with one that shares no variable with it needs no occurs check.
    fn signs_of_cycles(&self) -> [bool; 3] {
        let (mut builds, mut head_repeats, mut body_repeats) = (false, false, false);
        let mut pending: Vec<_> = self
            .clauses()
            .map(|it| (Some(it.head()), it.body_term(), Scope::User))
            .collect();
        pending.push((None, self.query.goal.view(), Scope::User));
        let mut seen = FxHashSet::default();
        let has_structure = |goal: Term| goal.args().any(|it| it.size() > 1 && !it.is_ground());
        while let Some((head, body, scope)) = pending.pop() {
            let mut met = FxHashSet::default();
            head_repeats |= head.is_some_and(|it| !it.vars().all(|var| met.insert(var)));
            builds |= head.is_some_and(has_structure);
            let (mut met, mut ground) = (FxHashSet::default(), FxHashSet::default());
            ground.extend(
                body.vars()
                    .filter(|&var| head.is_none() && self.query.is_input(var)),
            );
            for Call { goal, indicator } in calls(body) {
                let Some(called) = indicator else {
                    return [true; 3];
                };
                match self.problem.definition(called, scope) {
                    Definition::Builtin(it) if it.traits.binds_nothing || goal.is_ground() => {
                        continue;
                    }
                    // These bind variables to integers, if at all.
                    Definition::Builtin(it) if it.is_native && it.is_constraint() => continue,
                    Definition::Builtin(it) if it.grounds_all() => ground.extend(goal.vars()),
                    Definition::Builtin(_) if called.name == Atom::EQUALS => head_repeats = true,
                    Definition::Builtin(_) => return [true; 3],
                    Definition::Library(clauses) if seen.insert(called) => {
                        pending.extend(
                            clauses
                                .iter()
                                .map(|it| (Some(it.head()), it.body_term(), Scope::Library)),
                        );
                    }
                    _ => {}
                }
                let open = || goal.vars().filter(|var| !ground.contains(var));
                builds |= open().next().is_some() && has_structure(goal);
                body_repeats |= !open().all(|var| met.insert(var));
            }
        }
        [builds, head_repeats, body_repeats]
    }
}

/// Whether the flag `iso` changes what this predicate or function gives.
fn depends_on_iso(used: Indicator) -> bool {
    match used.parts() {
        ("/" | "**", 2) => true,
        ("succ" | "between", _) => false,
        _ => Record::of(used)
            .is_some_and(|it| it.makes_constants() && it.is_native && !it.traits.evaluates),
    }
}
