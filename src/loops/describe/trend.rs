//! How the arguments of a recursion change from each call to the next.

use std::cmp::Ordering;
use std::iter::successors;

use crate::arrange::Arrange;
use crate::loops::Symptom;
use crate::loops::branch::{Branch, StepId};
use crate::machine::{Cell, Machine, Terms, View};
use crate::program::Clause;
use crate::term::{Atom, FlatTerm, Number, Symbol, Term, atom};

/// A recursion is judged by its later half, and by this many calls at most.
const JUDGED: usize = 1024;
/// The values that a symptom shows, of a count and of a circle.
const SHOWN: usize = 3;
const SHOWN_ROUND: usize = 8;
/// How far below its root one term is looked for in another.
const NEAR: usize = 32;

/// What there is to judge by.
#[derive(Clone, Copy)]
pub enum Sight {
    /// The recorded goals alone.
    Copies,
    /// Also the heap, for arguments too large to record, with a budget of cells to visit.
    Heap(usize),
}

#[derive(Default)]
pub struct Trends {
    /// The most telling first.
    pub symptoms: Vec<Symptom>,
    /// Some argument keeps getting smaller, so the recursion will end.
    pub shrinks: bool,
    /// Some counter moves towards a number that is in sight, or some argument may shrink unseen.
    pub bounded: bool,
    /// The call from which the first symptom shows.
    pub onset: usize,
}

impl Trends {
    /// The calls are of one predicate, oldest first.
    pub fn new(machine: &Machine, branch: &Branch, calls: &[StepId], sight: Sight) -> Trends {
        let mut trends = Trends::default();
        let mut found = Vec::new();
        let arity = branch.arguments(calls[0]).len();
        for index in 0..arity {
            let fuel = match sight {
                Sight::Copies => None,
                Sight::Heap(cells) => Some(cells / arity),
            };
            let mut argument = Argument {
                machine,
                branch,
                calls,
                index,
                fuel,
            };
            found.extend(argument.symptom(&mut trends));
        }
        let rank = |symptom: &Symptom| match symptom {
            Symptom::CyclicTerm { .. } => 0,
            Symptom::Falls { .. } => 1,
            Symptom::Circles { .. } => 2,
            Symptom::Grows { .. } => 3,
            _ => 4,
        };
        found.arrange_by_key(|(symptom, _)| rank(symptom));
        found.dedup_by_key(|(symptom, _)| rank(symptom));
        trends.onset = found.iter().map(|&(_, onset)| onset).max().unwrap_or(0);
        trends.symptoms = found.into_iter().map(|(symptom, _)| symptom).collect();
        trends
    }
}

/// One argument, through all the calls.
struct Argument<'a> {
    machine: &'a Machine,
    branch: &'a Branch,
    calls: &'a [StepId],
    index: usize,
    /// The heap cells that may still be visited.
    fuel: Option<usize>,
}

impl<'a> Argument<'a> {
    /// What it does, and from which call on.
    fn symptom(&mut self, trends: &mut Trends) -> Option<(Symptom, usize)> {
        let (last, argument) = (self.calls.len() - 1, self.index + 1);
        let first = last - (last / 2).clamp(last.min(4), JUDGED);
        if self.value(last).is_cyclic() {
            return Some((Symptom::CyclicTerm { argument }, 0));
        }
        let moves: Vec<_> = (first..last)
            .rev()
            .filter_map(|call| self.change(call))
            .collect();
        trends.bounded |= moves.is_empty() && self.fuel.is_none();
        let count = |way| moves.iter().filter(|&&change| change == way).count();
        let (ups, downs) = (count(Ordering::Less), count(Ordering::Greater));
        let steady =
            |along: usize, against: usize| against == 0 && along > 0 && 8 * along >= moves.len();
        let number = self.number(last).map(|number| number.to_f64());
        match number {
            Some(value) if steady(ups, downs) || steady(downs, ups) => {
                let rises = ups > 0;
                let is_integer = !matches!(self.value(last).root(), Symbol::Float(_));
                // A countdown may step a little past zero on its way to a base case.
                let lately = self.number(last.saturating_sub(SHOWN - 1));
                trends.shrinks |=
                    !rises && is_integer && lately.is_some_and(|it| it.to_f64() > 0.0);
                trends.bounded |= self
                    .bounds(first)
                    .any(|bound| if rises { bound > value } else { bound < value });
                let mut onset = self.onset(
                    first,
                    if rises {
                        Ordering::Greater
                    } else {
                        Ordering::Less
                    },
                );
                let past_zero =
                    |&call: &usize| self.value(call).as_int().is_some_and(|value| value <= 0);
                if !rises {
                    onset = (onset..=last.saturating_sub(SHOWN - 1))
                        .find(past_zero)
                        .unwrap_or(onset);
                }
                let values = self.distinct_values(onset).take(SHOWN).collect();
                Some((
                    if rises {
                        Symptom::Rises { argument, values }
                    } else {
                        Symptom::Falls { argument, values }
                    },
                    onset,
                ))
            }
            None if steady(downs, ups) && self.is_endless_list(last) => {
                Some((Symptom::CyclicTerm { argument }, 0))
            }
            None if steady(downs, ups) => {
                trends.shrinks = true;
                None
            }
            _ => self
                .circle(first, |it| Some(it))
                .or_else(|| {
                    // A path that grows at its front goes round if its newest item does.
                    self.circle(first, |list| list.split(Atom::DOT).map(|[item, _]| item))
                        .filter(|_| steady(ups, 0))
                })
                .or_else(|| {
                    let list = self.value(last).split::<2>(Atom::DOT).is_some();
                    let grows = number.is_none() && steady(ups, 0) && ups > 3 * downs;
                    grows.then(|| {
                        (
                            Symptom::Grows { argument, list },
                            self.onset(first, Ordering::Greater).min(first),
                        )
                    })
                }),
        }
    }

    fn value(&self, call: usize) -> Term<'a> {
        let goal = self.branch[self.calls[call]].goal().term.view();
        goal.args().nth(self.index).unwrap_or(goal)
    }

    /// A number too large to record is read on the heap, or else the last recorded stands for it.
    fn number(&self, call: usize) -> Option<Number> {
        if self.fuel.is_some() && !self.is_whole(call) {
            return self.number_on_heap(call);
        }
        let mut roots = (0..=call).rev().map(|call| self.value(call).root());
        (roots.find(|&root| *root != Symbol::Atom(atom!("..."))))?.number()
    }

    fn number_on_heap(&self, call: usize) -> Option<Number> {
        match self.machine.terms().view(self.cell(call)) {
            View::Number(number) => Some(number),
            _ => None,
        }
    }

    fn is_whole(&self, call: usize) -> bool {
        self.branch[self.calls[call]].goal().whole
            || !self
                .value(call)
                .symbols()
                .contains(&Symbol::Atom(atom!("...")))
    }

    fn cell(&self, call: usize) -> Cell {
        self.machine
            .deref(self.branch.arguments(self.calls[call])[self.index])
    }

    /// Whether the recorded values at a call and the next can be compared. A whole one can with a
    /// cut one, unless it is a big integer.
    fn is_record_enough(&self, call: usize) -> bool {
        let is_big = |call| matches!(self.value(call).root(), Symbol::Big(_));
        match (self.is_whole(call), self.is_whole(call + 1)) {
            (true, true) => true,
            (true, false) => !is_big(call),
            (false, true) => !is_big(call + 1),
            (false, false) => false,
        }
    }

    /// How the value at a call compares with the next: numbers by value, all else by size.
    fn change(&mut self, call: usize) -> Option<Ordering> {
        if self.is_record_enough(call) {
            return self.recorded_change(call);
        }
        let mut fuel = self.fuel?;
        let (terms, before, after) = (self.machine.terms(), self.cell(call), self.cell(call + 1));
        let change = match () {
            () if before == after => Some(Ordering::Equal),
            () if holds(terms, after, before) => Some(Ordering::Less),
            () if holds(terms, before, after) => Some(Ordering::Greater),
            () => match self.number_on_heap(call).zip(self.number_on_heap(call + 1)) {
                Some((a, b)) => a.compare(&b),
                None => size(terms, before, &mut fuel)
                    .zip(size(terms, after, &mut fuel))
                    .map(|(a, b)| a.cmp(&b)),
            },
        };
        self.fuel = Some(fuel);
        change
    }

    fn recorded_change(&self, call: usize) -> Option<Ordering> {
        let (before, after) = (self.value(call), self.value(call + 1));
        match (
            self.is_whole(call),
            self.is_whole(call + 1),
            before.root(),
            after.root(),
        ) {
            _ if !self.is_record_enough(call) => None,
            // One that was cut short may still be the smaller, if the other is a whole copy.
            (true, false, ..) => (before.size() <= after.size()).then_some(Ordering::Less),
            (false, true, ..) => (before.size() >= after.size()).then_some(Ordering::Greater),
            (.., Symbol::Atom(a), Symbol::Atom(b)) => Some(a.as_str().len().cmp(&b.as_str().len())),
            (.., a, b) => match a.number().zip(b.number()) {
                Some((a, b)) => a.compare(&b),
                None => Some(before.size().cmp(&after.size())),
            },
        }
    }

    /// The first call after which it never moves the `wrong` way, up to the one given.
    fn onset(&self, call: usize, wrong: Ordering) -> usize {
        (0..call)
            .rfind(|&earlier| self.recorded_change(earlier) == Some(wrong))
            .map_or(0, |earlier| earlier + 1)
    }

    fn distinct_values(&self, from: usize) -> impl Iterator<Item = FlatTerm> {
        let changed = move |&call: &usize| call == from || self.value(call) != self.value(call - 1);
        (from..self.calls.len())
            .filter(changed)
            .map(|call| self.value(call).to_flat())
    }

    /// The numbers at which a counter may stop: those in an unchanging argument or in the clauses.
    fn bounds(&self, first: usize) -> impl Iterator<Item = f64> {
        const FEW_CLAUSES: usize = 32;
        let (oldest, newest) = (
            &self.branch[self.calls[first]],
            &self.branch[self.calls[self.calls.len() - 1]],
        );
        let pairs = oldest
            .goal()
            .term
            .view()
            .args()
            .zip(newest.goal().term.view().args());
        let mut bounds: Vec<Number> = pairs
            .filter(|(a, b)| a == b)
            .filter_map(|(a, _)| a.root().number())
            .collect();
        if self.machine.procedure(newest.procedure).clause_count() <= FEW_CLAUSES {
            let clauses = self.machine.clauses(newest.procedure);
            bounds.extend(
                clauses
                    .iter()
                    .flat_map(|clause| numbers_met(clause, self.index)),
            );
        }
        bounds.into_iter().map(|bound| bound.to_f64()).chain([0.0])
    }

    /// Whether the same few ground values come round again and again, in a part of the argument.
    fn circle(&self, first: usize, part: fn(Term) -> Option<Term>) -> Option<(Symptom, usize)> {
        let value = |call: usize| part(self.value(call));
        let is_plain =
            |it: Term| it.is_ground() && !it.symbols().contains(&Symbol::Atom(atom!("...")));
        let last = self.calls.len() - 1;
        let repeats = |call: usize, period: usize| value(call) == value(call - period);
        let period = (1..=last / 2).take(JUDGED).find(|&period| {
            (first.max(period)..=last)
                .rev()
                .all(|call| repeats(call, period))
        })?;
        let onset = (period..=last)
            .rfind(|&call| !repeats(call, period))
            .map_or(0, |call| call + 1 - period);
        let round = onset..=onset + period;
        let plain = round.clone().all(|call| value(call).is_some_and(is_plain));
        let values = round
            .take(SHOWN_ROUND)
            .filter_map(|call| Some(value(call)?.to_flat()))
            .collect();
        (period > 1 && plain).then_some((
            Symptom::Circles {
                argument: self.index + 1,
                values,
            },
            onset,
        ))
    }

    /// Whether it is a list that comes back to itself.
    fn is_endless_list(&self, call: usize) -> bool {
        let Some(fuel) = self.fuel else { return false };
        let (terms, list) = (self.machine.terms(), self.cell(call));
        let tail = |&rest: &Cell| {
            terms
                .split(rest, Atom::DOT)
                .map(|[_, tail]| terms.deref(tail))
        };
        successors(tail(&list), tail)
            .take(fuel)
            .any(|rest| rest == list)
    }
}

/// The numbers in a clause's head, and in the goals that variables connect with one of its arguments.
fn numbers_met(clause: &Clause, argument: usize) -> Vec<Number> {
    let mut apart = clause.body().map(|body| body.goals()).unwrap_or_default();
    let mut met: Vec<_> = clause.head().args().skip(argument).take(1).collect();
    let mut next = 0;
    while let Some(&term) = met.get(next) {
        let shares = |goal: &mut Term| goal.vars().any(|var| term.vars().any(|own| own == var));
        met.extend(apart.extract_if(.., shares));
        next += 1;
    }
    let symbols = met
        .into_iter()
        .chain([clause.head()])
        .flat_map(Term::symbols);
    symbols.filter_map(Symbol::number).collect()
}

/// Whether a compound term lies just below the root of another.
fn holds(terms: Terms, outer: Cell, inner: Cell) -> bool {
    let mut near = vec![outer];
    for index in 0..NEAR {
        let Some(&term) = near.get(index) else { break };
        near.extend(
            terms
                .args(term)
                .iter()
                .take(NEAR)
                .map(|&arg| terms.deref(arg)),
        );
        if near[index..].contains(&inner) {
            return true;
        }
    }
    false
}

/// The number of nodes in a term, unless the fuel runs out.
fn size(terms: Terms, term: Cell, fuel: &mut usize) -> Option<usize> {
    let (mut pending, mut nodes) = (vec![term], 0);
    while let Some(term) = pending.pop() {
        let args = terms.args(term);
        *fuel = fuel.saturating_sub(args.len());
        if *fuel == 0 {
            return None;
        }
        nodes += 1;
        pending.extend(args.iter().rev());
    }
    Some(nodes)
}
