//! The points between the goals of a program, and runs with a goal put in at some of them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::interpreter::{Probe, Workbench, marker};
use crate::machine::{Machine, ProcedureId};
use crate::program::{Body, Clause, calls};
use crate::syntax::Span;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Term};

/// Beside more clauses than this, facts are data and get no points.
const MOST_CLAUSES: usize = 32;

/// The place before a goal, or at the end of a clause.
#[derive(Clone, Copy)]
pub struct Point {
    /// Where in the clause's term the goal, or the conditional that it begins, stands.
    position: usize,
    /// The position of the goal or the condition. The end of a clause has none.
    goal: Option<usize>,
    /// Where the goal's success leads.
    pub next: usize,
    pub is_condition: bool,
}

/// A clause or the query.
pub struct Part {
    pub clause: Arc<Clause>,
    /// The query has none.
    pub predicate: Option<Indicator>,
    /// The first is its entry, and the last its end.
    pub points: Range<usize>,
}

impl Part {
    pub fn end(&self) -> usize {
        self.points.end - 1
    }
}

/// What to put in at a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Put {
    Nothing,
    Marker,
    /// A marker that takes the values of the variables.
    Sampler,
    False,
}

pub struct Points {
    /// The query, and then the clauses of each predicate that has a rule.
    pub parts: Vec<Part>,
    pub all: Vec<Point>,
}

impl Points {
    pub fn new(machine: &Machine, query: &Clause, is_wanted: impl Fn(Indicator) -> bool) -> Points {
        let mut points = Points {
            parts: Vec::new(),
            all: Vec::new(),
        };
        points.add(Arc::new(query.clone()), None, true);
        for id in from_the_query_down(machine, query) {
            let procedure = machine.procedure(id);
            if is_wanted(procedure.indicator) && !machine.rules(id).is_empty() {
                let marks_facts = procedure.clause_count() <= MOST_CLAUSES && !procedure.dynamic;
                for clause in machine.clauses(id) {
                    let is_marked = clause.location.is_some() && (marks_facts || !clause.is_fact());
                    points.add(clause, Some(procedure.indicator), is_marked);
                }
            }
        }
        points
    }

    fn add(&mut self, clause: Arc<Clause>, predicate: Option<Indicator>, is_marked: bool) {
        let (first, whole) = (self.all.len(), clause.term.view());
        let body = predicate.map_or(whole, |_| clause.body_term());
        if is_marked {
            let is_plain = whole.position_of(body).is_some() && Body::new(body).is_ok();
            let open = if is_plain {
                self.walk(whole, body)
            } else {
                Vec::new()
            };
            self.push(&open, 0, None);
        }
        let points = first..self.all.len();
        self.parts.push(Part {
            clause,
            predicate,
            points,
        });
    }

    /// Adds a point, to which the `open` ones lead.
    fn push(&mut self, open: &[usize], position: usize, goal: Option<usize>) -> usize {
        let next = self.all.len();
        open.iter().for_each(|&before| self.all[before].next = next);
        self.all.push(Point {
            position,
            goal,
            next,
            is_condition: goal.is_some_and(|goal| goal != position),
        });
        next
    }

    /// Adds the points of a body, and returns those that lead past it.
    fn walk(&mut self, whole: Term, body: Term) -> Vec<usize> {
        let (mut pending, mut open) = (vec![body], Vec::<usize>::new());
        let at = |part| whole.position_of(part).unwrap_or(0);
        while let Some(goal) = pending.pop() {
            if let Some([left, right]) = goal.split(Atom::COMMA) {
                pending.extend([right, left]);
                continue;
            }
            let either = goal.split::<2>(Atom::SEMICOLON);
            let [left, right] = either.map_or([Some(goal), None], |sides| sides.map(Some));
            let arrow = left.and_then(|it| it.split(Atom::ARROW).or(it.split(Atom::SOFT_ARROW)));
            let entry = self.all.len();
            open.iter()
                .for_each(|&before| self.all[before].next = entry);
            open = match (arrow, either) {
                (Some([condition, then]), _) => {
                    let point = self.push(&[], at(goal), Some(at(condition)));
                    self.all[point].next = point + 1;
                    self.walk(whole, then)
                }
                (None, Some([left, _])) => self.walk(whole, left),
                (None, None) => vec![self.push(&[], at(goal), Some(at(goal)))],
            };
            open.extend(right.into_iter().flat_map(|right| self.walk(whole, right)));
        }
        open
    }

    pub fn goal<'a>(&self, part: &'a Part, point: usize) -> Option<Term<'a>> {
        Some(part.clause.term.view().at(self.all[point].goal?))
    }

    pub fn span(&self, part: &Part, point: usize) -> Option<Span> {
        part.clause.spans.get(self.all[point].goal?).copied()
    }

    /// Runs the query on the workbench's copy, with goals put in.
    pub fn run(&self, bench: &mut Workbench, work: u64, put: &dyn Fn(usize) -> Put) -> Probe {
        for parts in self.parts[1..].chunk_by(|a, b| a.predicate == b.predicate) {
            let mut points = parts.iter().flat_map(|part| part.points.clone());
            if let Some(predicate) = parts[0].predicate
                && points.any(|point| put(point) != Put::Nothing)
            {
                let clauses: Vec<_> = parts.iter().map(|part| self.filled(part, put)).collect();
                bench.copy.redefine(predicate, &clauses);
            }
        }
        bench.run(&self.filled(&self.parts[0], put), work)
    }

    fn filled(&self, part: &Part, put: &dyn Fn(usize) -> Put) -> Arc<Clause> {
        if part.points.is_empty() {
            return part.clause.clone();
        }
        let (clause, mut builder) = (&part.clause, Builder::new());
        let whole = clause.term.view();
        let goal = |point| match put(point) {
            Put::Nothing => None,
            Put::Marker => Some(marker(point, 0)),
            Put::Sampler => Some(marker(point, whole.var_bound())),
            Put::False => Some(FlatTerm::atom(Atom::FALSE)),
        };
        let body = part.predicate.map_or(whole, |_| clause.body_term());
        if part.predicate.is_some() {
            builder.open(Atom::NECK, 2);
            builder.term(clause.head());
        }
        builder.open(Atom::COMMA, 2);
        let mut points = (part.points.start..part.end()).peekable();
        for (position, symbol) in (whole.position_of(body).unwrap_or(0)..).zip(body.symbols()) {
            if let Some(goal) = points
                .next_if(|&it| self.all[it].position == position)
                .and_then(goal)
            {
                builder.open(Atom::COMMA, 2);
                builder.term(goal.view());
            }
            builder.symbol(symbol);
        }
        builder.term(
            goal(part.end())
                .unwrap_or(FlatTerm::atom(Atom::TRUE))
                .view(),
        );
        Arc::new(Clause {
            var_names: clause.var_names.clone(),
            ..Clause::bare(builder.finish())
        })
    }
}

/// The user's procedures, callers first, and then those that the text does not lead to.
fn from_the_query_down(machine: &Machine, query: &Clause) -> Vec<ProcedureId> {
    let callees = |body: Term| -> Vec<_> {
        let called = calls(body).into_iter().filter_map(|call| call.indicator);
        called.filter_map(|it| machine.find_own(it)).rev().collect()
    };
    let mut pending: Vec<_> = machine.user_procedures().collect();
    pending.reverse();
    pending.extend(callees(query.term.view()));
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            order.push(id);
            pending.extend(
                machine
                    .rules(id)
                    .iter()
                    .rev()
                    .flat_map(|it| callees(it.body_term())),
            );
        }
    }
    order
}
