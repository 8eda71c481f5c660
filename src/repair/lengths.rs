//! Proofs that two arguments are complete lists of the same length in every answer.
//!
//! A list is taken apart into its number of cells and its end. Two terms are *linked* with an offset
//! if the first has that many cells more, and either both or neither end in `[]`. Links between
//! arguments are proved by induction on derivations.

use std::sync::Arc;

use super::case::Case;
use super::written::Rule;
use crate::program::{Clause, library};
use crate::term::{Atom, Indicator, Term};

const DEEPEST: usize = 4;

/// Whether `call`, which is a goal or the head of `rule`, has such lists at two positions.
pub fn is_implied(case: &Case, rule: &Rule, call: Term, positions: [usize; 2]) -> bool {
    let position = rule.whole().position_of(call);
    let callee = rule.calls.iter().find(|it| Some(it.position) == position);
    let Some(predicate) = callee.map(|it| it.callee).or(rule.predicate) else {
        return false;
    };
    let mut prover = Prover {
        case,
        assumed: Vec::new(),
        fuel: 2000,
    };
    let claim = Claim {
        predicate,
        positions,
        offset: 0,
        are_complete: true,
    };
    rule.sites().all(|it| case.conduct(it).is_pure()) && prover.proves(claim)
}

#[derive(Clone, Copy, PartialEq)]
struct Claim {
    predicate: Indicator,
    positions: [usize; 2],
    offset: i64,
    /// Whether both end in `[]`.
    are_complete: bool,
}

/// What ends a list: a variable of the clause, or `[]`.
type End = Option<u32>;

fn measure(term: Term) -> Option<(i64, End)> {
    let (items, end) = term.list();
    let is_known = end.as_var().is_some() || end.as_atom() == Some(Atom::NIL);
    is_known.then(|| (items.len() as i64, end.as_var()))
}

/// Says that the first end stands for so many cells more than the second.
type Link = (End, End, i64);

fn link(left: Term, right: Term, offset: i64) -> Option<Link> {
    let ((more, left), (fewer, right)) = (measure(left)?, measure(right)?);
    Some((left, right, offset + fewer - more))
}

struct Prover<'a> {
    case: &'a Case,
    assumed: Vec<Claim>,
    fuel: usize,
}

impl Prover<'_> {
    fn proves(&mut self, claim: Claim) -> bool {
        let implies = |it: &Claim| {
            *it == claim
                || *it
                    == Claim {
                        are_complete: true,
                        ..claim
                    }
        };
        if self.assumed.iter().any(implies) {
            return true;
        }
        let is_new = self
            .assumed
            .iter()
            .all(|it| it.predicate != claim.predicate);
        self.fuel = self.fuel.saturating_sub(1);
        let Some(clauses) = self
            .clauses(claim.predicate)
            .filter(|_| is_new && self.assumed.len() < DEEPEST && self.fuel > 0)
        else {
            return false;
        };
        self.assumed.push(claim);
        let holds = clauses
            .iter()
            .all(|clause| self.holds_in(clause, claim) == Some(true));
        self.assumed.pop();
        holds
    }

    fn clauses(&self, predicate: Indicator) -> Option<Vec<Arc<Clause>>> {
        if !self.case.outline.is_own(predicate) {
            // The library's clauses call its own predicates, whatever the user defines.
            let is_simple = matches!(
                predicate.parts(),
                ("append" | "select", 3) | ("same_length", 2)
            );
            return Some(library::clauses(predicate).filter(|_| is_simple)?.to_vec());
        }
        let rule = self
            .case
            .rules
            .iter()
            .find(|it| it.predicate == Some(predicate))?;
        Some(
            self.case
                .definition(rule)?
                .into_iter()
                .map(|it| self.case.loaded(it).clone())
                .collect(),
        )
    }

    fn holds_in(&mut self, clause: &Clause, claim: Claim) -> Option<bool> {
        let [left, right] = claim.positions.map(|it| clause.head().args().nth(it));
        let (from, to, offset) = link(left?, right?, claim.offset)?;
        let (mut goals, last) = clause.body_term().spine(Atom::COMMA);
        goals.push(last);
        // Each end that is complete, whatever its length.
        let (mut links, mut complete) = (Vec::new(), vec![None]);
        for goal in goals {
            self.learn(goal, &mut links, &mut complete);
        }
        let mut reached = vec![(from, 0)];
        for _ in 0..links.len() {
            for (a, b, step) in links
                .iter()
                .flat_map(|&(a, b, step)| [(a, b, step), (b, a, -step)])
            {
                let known = reached.iter().find(|it| it.0 == a).map(|it| it.1);
                let is_new = reached.iter().all(|it| it.0 != b);
                reached.extend(known.filter(|_| is_new).map(|known| (b, known + step)));
            }
        }
        let is_complete = reached.iter().any(|it| complete.contains(&it.0));
        Some(reached.contains(&(to, offset)) && (is_complete || !claim.are_complete))
    }

    /// What the success of a goal tells.
    fn learn(&mut self, goal: Term, links: &mut Vec<Link>, complete: &mut Vec<End>) -> Option<()> {
        let (predicate, args) = (goal.indicator()?, Vec::from_iter(goal.args()));
        if let ("=", &[left, right]) = (predicate.name.as_str(), &args[..]) {
            links.extend(link(left, right, 0));
        }
        if let ("append", &[front, back, whole]) = (predicate.name.as_str(), &args[..])
            && self.case.provides("append", 3)
            && let Some((length, None)) = measure(back)
        {
            links.extend(link(whole, front, length));
            complete.push(measure(whole)?.1);
        }
        for (a, b) in (0..args.len())
            .flat_map(|a| (0..args.len()).map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            for (offset, are_complete) in [(0, true), (0, false), (1, false)] {
                let Some(link) = link(args[a], args[b], offset) else {
                    continue;
                };
                if self.proves(Claim {
                    predicate,
                    positions: [a, b],
                    offset,
                    are_complete,
                }) {
                    complete.extend(are_complete.then_some(link.0));
                    links.push(link);
                    break;
                }
            }
        }
        Some(())
    }
}
