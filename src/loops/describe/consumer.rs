//! What becomes of the solutions of a generator.

use std::sync::Arc;

use super::waiting_sites;
use crate::loops::Symptom;
use crate::loops::branch::{Branch, StepId};
use crate::machine::{Machine, Scope, SiteId};
use crate::program::{Body, Clause};
use crate::syntax::Location;
use crate::term::{Indicator, Term};

/// A goal in one of the user's clauses or in the query.
pub struct Written {
    pub clause: Arc<Clause>,
    position: usize,
}

impl Written {
    pub fn at(machine: &Machine, site: SiteId) -> Option<Written> {
        let site = Some(machine.site(site)).filter(|site| site.scope == Scope::User)?;
        let position = site.clause.term.view().position_of(site.goal())?;
        Some(Written {
            clause: site.clause.clone(),
            position,
        })
    }

    /// Where a predicate that is running or has exited was called from outside itself, if that
    /// clause is still waiting.
    pub fn caller(machine: &Machine, predicate: Indicator) -> Option<Written> {
        let outside = |site: &SiteId| machine.site(*site).clause.indicator() != predicate;
        let clauses = waiting_sites(machine, 1 << 14)
            .filter(outside)
            .filter_map(|site| Written::at(machine, site));
        clauses.take(16).find_map(|Written { clause, position }| {
            let (symbols, body) = (clause.term.symbols(), 1 + clause.head().size());
            let position =
                (body..=position).find(|&at| symbols[at].indicator() == Some(predicate))?;
            Some(Written { clause, position })
        })
    }

    pub fn goal(&self) -> Term<'_> {
        self.clause.term.view().at(self.position)
    }

    /// What this goal's own clause does with its solutions, unless it just passes them on.
    pub fn consumer(&self, count: u64) -> Option<Symptom> {
        let term = self.clause.term.view();
        let around = (0..=self.position)
            .rev()
            .map(|start| (start, term.at(start)));
        let collector = around
            .filter(|(start, part)| start + part.size() > self.position)
            .find_map(|(_, part)| part.indicator().filter(|&indicator| collects(indicator)));
        match collector {
            Some(by) => Some(Symptom::Collected {
                solutions: count,
                by,
            }),
            None => Some(Symptom::Rejected {
                candidates: count,
                by: Some(self.following()?),
            }),
        }
    }

    /// The goals after this one in the innermost conjunction that has any.
    fn following(&self) -> Option<Location> {
        let (term, body) = (self.clause.term.view(), self.clause.body().ok()?);
        let is_mine = |goal: &Term| {
            term.position_of(*goal)
                .is_some_and(|at| (at..at + goal.size()).contains(&self.position))
        };
        let (mut inner, mut later) = (Some(&body), Vec::new());
        while let Some(body) = inner {
            let parts = body.parts();
            let mine = parts
                .iter()
                .position(|part| part.goals().iter().any(is_mine));
            if let (Body::And(_), Some(mine)) = (body, mine.filter(|mine| mine + 1 < parts.len())) {
                later = parts[mine + 1..]
                    .iter()
                    .flat_map(|part| part.goals())
                    .collect();
            }
            inner = mine.map(|mine| parts[mine]);
        }
        let (mut first, last) = (
            self.clause.locate(*later.first()?)?,
            self.clause.locate(*later.last()?)?,
        );
        first.span.end = first.span.end.max(last.span.end);
        Some(first)
    }
}

fn collects(predicate: Indicator) -> bool {
    matches!(
        predicate.parts(),
        ("findall", 3 | 4) | ("bagof" | "setof" | "aggregate_all", 3) | ("forall", 2)
    )
}

/// What becomes of the solutions of a step that keeps exiting. The ancestors that pass them on exit
/// about as often.
pub fn consumer(machine: &Machine, branch: &Branch, id: StepId) -> Symptom {
    let (count, predicate) = (
        branch[id].exits,
        machine.procedure(branch[id].procedure).shown_as,
    );
    let mut lineage = branch.lineage(id).map(|id| &branch[id]);
    let found = lineage.find_map(|step| {
        let written = Written::at(machine, step.site?)?;
        let passed_on = match step.parent {
            Some(parent) => 2 * branch[parent].exits > count,
            None => written.clause.indicator() == predicate,
        };
        written.consumer(count).filter(|_| !passed_on)
    });
    let found = found.or_else(|| Written::caller(machine, predicate)?.consumer(count));
    found.unwrap_or(Symptom::Rejected {
        candidates: count,
        by: None,
    })
}
