//! What is known of a loop, as data.

use std::sync::Arc;

use super::{Action, Hint};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator, Term};

#[derive(Clone, Debug)]
pub struct LoopReport {
    /// The name of the check. Suspicions are `auto`'s.
    pub check: &'static str,
    pub certainty: Certainty,
    pub predicate: Indicator,
    /// What was done. It is `Ask` only while the user is asked, and `Warn` for a suspicion.
    pub action: Action,
    /// Why the goal could not be pruned.
    pub obstacle: Option<Obstacle>,
    /// Whether pruning here may have lost answers.
    pub lossy: bool,
    /// How often this check flagged a goal at this place.
    pub times: u64,
    /// What goes on, most telling first. There is at least one.
    pub symptoms: Vec<Symptom>,
    /// Why no further answer can come, unless it is that a goal replays its ancestor.
    pub reason: Option<Reason>,
    pub hint: Option<Hint>,
    /// The user's goal that is called too freely, or else the innermost that the user wrote.
    pub location: Option<Location>,
    /// From the oldest recorded ancestor to the flagged goal. The middle of a very long chain is
    /// left out, which the depths show.
    pub chain: Vec<Link>,
    /// Whether the user has been shown the same while the query ran.
    pub was_shown: bool,
    pub query: Option<FlatTerm>,
}

impl LoopReport {
    /// The variable that the recursive clause has in its head for an argument, counted from 1.
    pub fn name_of(&self, argument: usize) -> Option<Atom> {
        let link = self
            .chain
            .iter()
            .find(|link| link.repeats && !link.library)?;
        let clause = link.clause.as_ref()?.source.as_ref()?;
        let name = clause.var_name(clause.head().args().nth(argument - 1)?.as_var()?)?;
        (clause.indicator() == self.predicate && !name.as_str().starts_with('_')).then_some(name)
    }

    /// Makes tabling the hint if the calls repeat and `cure` names the predicates whose tabling
    /// would end the first that does.
    pub fn offer_tabling(&mut self, cure: impl FnOnce(Term) -> Option<Vec<Indicator>>) {
        let fits = |symptom: &Symptom| {
            use Symptom::*;
            !matches!(
                symptom,
                Falls { .. }
                    | Rises { .. }
                    | Grows { .. }
                    | CyclicTerm { .. }
                    | StateChanges
                    | TableGrows { .. }
                    | Recomputes { .. }
            )
        };
        let Some(first) = self.chain.iter().position(|link| link.repeats) else {
            return;
        };
        let (link, below) = (&self.chain[first], &self.chain[first + 1..]);
        // A table refuses a call with constraints.
        if !link.library
            && self.chain.iter().all(|it| it.constraints.is_empty())
            && self.symptoms.iter().all(fits)
            && !self.hint.as_ref().is_some_and(Hint::names_a_slip)
            && let Some(predicates) = cure(link.goal.view())
        {
            self.hint = Some(match below.iter().any(|link| link.negated) {
                true => Hint::TableNegation(predicates),
                false => Hint::Table(predicates),
            });
        }
    }

    /// Takes back the promise that tabling keeps every answer, unless `keeps` bears it out. That gets
    /// the query, the goals down to the first that repeats, and the predicates.
    pub fn weigh_tabling(&mut self, keeps: impl FnOnce(Term, &[Term], &[Indicator]) -> bool) {
        let first = self.chain.iter().position(|link| link.repeats).unwrap_or(0);
        let goals: Vec<_> = self
            .chain
            .iter()
            .take(first + 1)
            .map(|it| it.goal.view())
            .collect();
        if let Some(Hint::Table(predicates)) = &self.hint
            && !self
                .query
                .as_ref()
                .is_some_and(|it| keeps(it.view(), &goals, predicates))
        {
            self.hint = Some(Hint::TableCall(predicates.clone()));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Certainty {
    /// No further answer can come.
    Proved,
    /// The search never ends, but it may still answer or write.
    Endless,
    Suspected,
}

/// What a prover has shown.
#[derive(Clone, Debug)]
pub enum Reason {
    /// The recursion never gives an answer. For a counter, `from` which value on that is so.
    NoExit { from: Option<FlatTerm> },
    /// No further answer gets past a goal, and what a variable of its clause is in all of them.
    Rejected {
        by: Option<Location>,
        measure: Option<(Atom, Measure)>,
    },
    /// An all-solutions call waits for the end of an endless search.
    Collected,
    /// The rounds change outside state, but never so that they end.
    Rounds,
    /// The search is endless, but may answer.
    Answers,
}

/// A bound on an integer, on the length of a list, or on the depth of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    AtLeast(i64),
    AtMost(i64),
    Items(i64),
    Levels(i64),
}

impl Measure {
    /// The one that holds wherever either does.
    pub fn weakest(self, other: Measure) -> Option<Measure> {
        use Measure::*;
        Some(match (self, other) {
            (AtLeast(a), AtLeast(b)) => AtLeast(a.min(b)),
            (AtMost(a), AtMost(b)) => AtMost(a.max(b)),
            (Items(a), Items(b)) => Items(a.min(b)),
            (Levels(a), Levels(b)) => Levels(a.min(b)),
            _ => return None,
        })
    }
}

/// A goal of a chain, as it was when selected.
#[derive(Clone, Debug)]
pub struct Link {
    pub depth: usize,
    /// A huge term has the atom `...` for the parts left out.
    pub goal: FlatTerm,
    /// The user's name for each of the goal's variables, where it is known.
    pub var_names: Vec<Option<Atom>>,
    /// Some of the constraints on its variables, which have the same numbers here.
    pub constraints: Vec<FlatTerm>,
    /// Whether the check matched this goal.
    pub repeats: bool,
    /// Whether it has had an answer.
    pub has_answered: bool,
    /// Whether a negation lies between this goal and the one before it.
    pub negated: bool,
    /// Whether its predicate belongs to the library.
    pub library: bool,
    /// Where the goal was written.
    pub call: Option<Location>,
    /// The clause that is running for it. The flagged goal may have none yet.
    pub clause: Option<AppliedClause>,
}

#[derive(Clone, Debug)]
pub struct AppliedClause {
    /// Its place in its predicate, from 1.
    pub number: usize,
    pub location: Option<Location>,
    /// The clause as written, unless it is a ground fact or was asserted.
    pub source: Option<Arc<Clause>>,
}

/// How a flagged goal stands to the goals that it repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    Identical,
    Variant,
    Instance,
    MoreGeneral,
    Unifiable,
    /// The same clause is applied with the same bindings.
    SameRule,
    /// All the pending goals are what they were.
    SameGoals,
    /// The pending goals include all that were pending.
    MoreGoals,
    NoSmaller,
    /// The earlier goal is embedded in it.
    Expanded,
}

/// A loop in the user's terms. Arguments count from 1, and `values` are a few in a row.
#[derive(Clone, Debug)]
pub enum Symptom {
    /// "calls itself with nothing changed", and the like.
    Repeats(Likeness),
    /// "argument 1 keeps falling: 0, -1, -2, ..."
    Falls {
        argument: usize,
        values: Vec<FlatTerm>,
    },
    /// "argument 1 keeps rising: 1, 2, 3, ..."
    Rises {
        argument: usize,
        values: Vec<FlatTerm>,
    },
    /// "the list in argument 2 keeps growing", or the term if it is no list.
    Grows { argument: usize, list: bool },
    /// "argument 1 goes round in a circle: a, b, c, a, ..."
    Circles {
        argument: usize,
        values: Vec<FlatTerm>,
    },
    /// "argument 1 is a cyclic term"
    CyclicTerm { argument: usize },
    /// "argument 1 is unbound at every call"
    Unbound { argument: usize },
    /// "the same call comes back while the database or other state changes"
    StateChanges,
    /// "has offered at least 40,000 candidates and line 7 rejected them all"
    Rejected {
        candidates: u64,
        by: Option<Location>,
    },
    /// "findall/3 waits for all its solutions, and has at least 40,000 so far"
    Collected { solutions: u64, by: Indicator },
    /// "these 2 answers repeat for ever"
    RepeatedAnswers { distinct: u64 },
    /// "keeps giving new answers"
    EndlessAnswers,
    /// "reaches(a, d) is true, but is never reached"
    Unreached { answer: FlatTerm },
    /// "its table keeps growing, and has 40,000 answers"
    TableGrows { answers: u64 },
    /// "is at least 40,000 calls deep"
    Deepens { depth: u64 },
    /// "solves the same call again and again, on lines 3 and 4"
    Recomputes { times: u64, places: Vec<Location> },
    /// "is still trying values for 12 variables"
    Labels { variables: usize },
    /// "is still at work"
    Busy,
    /// "has left at least 40,000 choice points open"
    LeavesChoices { count: u64 },
}

/// Why pruning could have created a wrong answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// A negation, a condition or an all-solutions call would see the failure.
    Condition,
    /// A cut still to come would be missed.
    Cut,
    /// Outside state was read or changed since the ancestor.
    OutsideState,
}

/// What the watch on one query found.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// One report for each check and place. A suspicion shown at a limit is the last.
    pub loops: Vec<LoopReport>,
    pub statistics: LoopStatistics,
}

impl Findings {
    /// Whether pruning may have lost an answer.
    pub fn lossy(&self) -> bool {
        self.loops.iter().any(|report| report.lossy)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoopStatistics {
    /// The goals that were recorded.
    pub watched: u64,
    /// The comparisons of a goal with an earlier one.
    pub comparisons: u64,
    pub pruned: u64,
    /// The longest chain of recorded ancestors.
    pub deepest: usize,
    /// How often `auto` looked at the query.
    pub windows: u64,
}
