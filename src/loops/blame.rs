//! Which call a report points at.
//!
//! A recursion that builds whatever it is asked for, as `append/3` does, is right in itself. The fault
//! then lies with the caller that leaves its arguments unbound.

use std::sync::Arc;

use super::{Link, LoopReport};
use crate::program::{Clause, calls, library::is_library};
use crate::syntax::{Location, Operators, ReadFlags, read_term};
use crate::term::{Atom, Term};

impl LoopReport {
    /// The variables that are unbound at the call pointed at, unless that call is the repeating one.
    pub fn unbound_at_caller(&self, operators: &Operators) -> Option<Vec<Atom>> {
        let innermost = self.chain.iter().rfind(|link| is_written(link))?;
        let at = too_free(&self.chain, operators).filter(|_| innermost.call != self.location)?;
        let call = Call::at(&self.chain, at, operators)?;
        let (written, selected) = (call.goal(), self.chain[at].goal.view());
        let is_same = written.indicator() == selected.indicator();
        let unbound = written
            .args()
            .zip(selected.args())
            .filter(|it| is_same && it.1.as_var().is_some());
        Some(
            unbound
                .filter_map(|it| call.clause.var_name(it.0.as_var()?))
                .collect(),
        )
    }
}

fn is_written(link: &Link) -> bool {
    link.call.as_ref().is_some_and(|at| !is_library(&at.source))
}

/// The user's goal that is called too early or too freely, or else the innermost one of the chain.
pub fn blame(chain: &[Link], operators: &Operators) -> Option<Location> {
    let innermost = chain.iter().rposition(is_written)?;
    let caller = too_free(chain, operators).unwrap_or(innermost);
    chain[caller].call.clone()
}

fn too_free(chain: &[Link], operators: &Operators) -> Option<usize> {
    let predicate = |link: &Link| link.goal.view().indicator();
    let repeating = &chain[chain.iter().position(|link| link.repeats)?..];
    let is_member = |link: &Link| {
        repeating
            .iter()
            .take(64)
            .any(|it| predicate(it) == predicate(link))
    };
    let first = chain
        .iter()
        .rposition(|link| !is_member(link))
        .map_or(0, |at| at + 1);
    let rounds = (first + 1..chain.len())
        .take(16)
        .filter(|&at| is_written(&chain[at]));
    for at in rounds {
        let call = Call::at(chain, at, operators)?;
        call.only_generates(chain[at - 1].goal.view(), chain[at].goal.view())
            .then_some(())?;
    }
    for at in (0..=first).rev().filter(|&at| is_written(&chain[at])) {
        let call = Call::at(chain, at, operators)?;
        let open = call.open_variables(chain[at].goal.view());
        let holds_one = |term: Term| term.vars().any(|var| open.contains(&var));
        if open.is_empty() {
            return None;
        }
        let is_passed_on = call.is_query || holds_one(call.clause.head());
        if call.later_goals().any(holds_one) || !is_passed_on {
            return Some(at);
        }
    }
    None
}

/// A goal of a chain in the clause or query that holds it.
struct Call {
    clause: Arc<Clause>,
    position: usize,
    is_query: bool,
}

impl Call {
    fn at(chain: &[Link], at: usize, operators: &Operators) -> Option<Call> {
        let place = chain[at].call.as_ref()?;
        let mut sources = chain[..at]
            .iter()
            .rev()
            .filter_map(|it| it.clause.as_ref()?.source.as_ref());
        let own = sources.find(|it| it.location.as_ref().is_some_and(|it| it.encloses(place)));
        let clause = match own {
            Some(clause) => clause.clone(),
            None if place.source.path.is_some() => return None,
            None => {
                let read = read_term(&place.source.text, operators, &ReadFlags::default()).ok()?;
                Arc::new(Clause {
                    spans: read.spans,
                    var_names: read.var_names,
                    ..Clause::bare(read.term)
                })
            }
        };
        Some(Call {
            position: clause.spans.iter().position(|&span| span == place.span)?,
            is_query: own.is_none(),
            clause,
        })
    }

    fn goal(&self) -> Term<'_> {
        self.clause.term.view().at(self.position)
    }

    fn later_goals(&self) -> impl Iterator<Item = Term<'_>> {
        let (whole, end) = (self.clause.term.view(), self.position + self.goal().size());
        let body = if self.is_query {
            whole
        } else {
            self.clause.body_term()
        };
        let goals = calls(body).into_iter().map(|call| call.goal);
        goals.filter(move |&goal| whole.position_of(goal).is_some_and(|at| at >= end))
    }

    /// The variables written in the arguments that were not ground when it was `selected`.
    fn open_variables(&self, selected: Term) -> Vec<u32> {
        if self.goal().indicator() != selected.indicator() {
            return self
                .goal()
                .vars()
                .filter(|_| !selected.is_ground())
                .collect();
        }
        let open = self
            .goal()
            .args()
            .zip(selected.args())
            .filter(|it| !it.1.is_ground());
        open.flat_map(|(written, _)| written.vars()).collect()
    }

    /// Whether this recursive call keeps what its `parent` was given, and goes on only because
    /// what it builds is unbound.
    fn only_generates(&self, parent: Term, selected: Term) -> bool {
        let (head, goal) = (self.clause.head(), self.goal());
        if head.indicator() != goal.indicator() {
            return selected.args().any(|it| it.as_var().is_some());
        }
        let is_single = |var: u32| {
            let name = self.clause.var_name(var);
            name.is_some_and(|it| !it.as_str().starts_with('_'))
                && self
                    .clause
                    .term
                    .view()
                    .vars()
                    .filter(|&it| it == var)
                    .count()
                    == 1
        };
        let holds = |whole: Term, part: Term| (1..whole.size()).any(|at| whole.at(at) == part);
        let integers = parent.args().filter(|it| it.as_int().is_some()).count();
        let computes = |goal: Term| goal.split::<2>(Atom::IS).is_some();
        let mut builds = self.later_goals().count() == 1 && self.later_goals().all(computes);
        for ((own, passed), (was, is)) in head
            .args()
            .zip(goal.args())
            .zip(parent.args().zip(selected.args()))
        {
            let counts_up =
                integers == 1 && was.as_int().zip(is.as_int()).is_some_and(|(a, b)| a < b);
            let is_kept = match own == passed {
                true => own.size() == 1,
                false => !was.is_ground() || holds(passed, own) || counts_up,
            };
            if !is_kept {
                return false;
            }
            builds |= counts_up || holds(own, passed) && !is.is_ground();
        }
        builds && !self.clause.term.view().vars().any(is_single)
    }
}
