//! LP-check (Definition 7), term-size decrease (Definition 8) and the two prunings.

use std::hash::BuildHasher;
use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arithmetic::progress;
use super::explorer::{Explorer, Goal};
use super::store::{Cell, Id, Mark};
use super::{Obstacle, Pruning, Stop};
use crate::analysis::Scope;
use crate::analysis::example::{fill_inputs, link};
use crate::loops::Link;
use crate::loops::tree::Content;
use crate::program::Clause;
use crate::relation::is_projection;
use crate::term::{Atom, FlatTerm, Symbol};

/// A selected goal that has clauses.
pub struct Call<'a> {
    pub goal: Goal<'a>,
    pub clauses: &'a [Arc<Clause>],
    pub scope: Scope,
    selected: Mark,
    string: Range<usize>,
    /// The latest step at which an input in the goal got smaller.
    stamp: u32,
    /// The nearest ancestor with the same clauses.
    kin: Option<usize>,
    clause: usize,
    /// The longest chain that ends here with this clause, and the longest of those that have a link
    /// without decrease.
    longest: Chain,
    stalled: Chain,
    /// The clauses that pruning skips here.
    skipped: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Chain {
    goals: usize,
    /// The call before, and whether its stalled chain is the one continued.
    previous: Option<(usize, bool)>,
}

impl Chain {
    fn extend(&mut self, earlier: Chain, previous: (usize, bool)) {
        if earlier.goals > 0 && earlier.goals >= self.goals {
            (self.goals, self.previous) = (earlier.goals + 1, Some(previous));
        }
    }
}

impl<'a> Call<'a> {
    pub fn applied(&self) -> Option<&'a Clause> {
        self.clauses.get(self.clause).map(Arc::as_ref)
    }
}

impl<'a> Explorer<'a> {
    /// Records a goal as it is now, and gives its place.
    pub(super) fn select(
        &mut self,
        goal: Goal<'a>,
        clauses: &'a [Arc<Clause>],
        scope: Scope,
    ) -> Result<usize, Obstacle> {
        let (start, mut stamp, strings) = (self.strings.len(), 0, &mut self.strings);
        self.store.walk(goal.term, |store, id| {
            stamp = stamp.max(progress(store, id));
            strings.push(match store.get(id).1 {
                Cell::Functor(it) => u64::from(it.name.index()) << 32 | u64::from(it.arity),
                Cell::Constant(constant) => FxBuildHasher.hash_one(constant) | 1 << 63,
                _ => 0,
            });
        })?;
        let mut ancestors = successors(goal.parent, |&it| self.calls[it].goal.parent);
        let kin = ancestors.find(|&it| {
            self.store.work += 1;
            std::ptr::eq(self.calls[it].clauses, clauses)
        });
        self.calls.push(Call {
            goal,
            clauses,
            scope,
            selected: self.store.mark(),
            string: start..self.strings.len(),
            stamp,
            kin,
            clause: 0,
            longest: Chain::default(),
            stalled: Chain::default(),
            skipped: Vec::new(),
        });
        Ok(self.calls.len() - 1)
    }

    pub(super) fn forget_calls(&mut self, keep: usize) {
        self.calls.truncate(keep);
        self.strings
            .truncate(self.calls.last().map_or(0, |it| it.string.end));
    }

    /// Whether a clause whose head has unified is applied to the call.
    pub(super) fn admit(&mut self, place: usize, clause: usize) -> Result<bool, Stop> {
        self.label(clause, self.calls[place].selected)?;
        if self.calls[place].skipped.contains(&clause) {
            return Ok(self.skip());
        }
        self.calls[place].clause = clause;
        (self.calls[place].longest, self.calls[place].stalled) = self.chains(place);
        if self.calls[place].stalled.goals >= self.repetitions {
            let before = |&(place, stalled): &(usize, bool)| match stalled {
                true => self.calls[place].stalled.previous,
                false => self.calls[place].longest.previous,
            };
            let chain = successors(Some((place, true)), before);
            return Err(Stop::Loop(chain.map(|it| it.0).collect()));
        }
        if self.calls[place].longest.goals >= self.repetitions {
            return Ok(self.skip());
        }
        self.prune_ancestors(place, clause);
        Ok(true)
    }

    fn skip(&mut self) -> bool {
        self.incomplete = true;
        self.draw(Content::Pruned);
        false
    }

    fn string(&self, place: usize) -> &[u64] {
        &self.strings[self.calls[place].string.clone()]
    }

    fn chains(&mut self, place: usize) -> (Chain, Chain) {
        let call = &self.calls[place];
        let (mut longest, mut stalled) = (
            Chain {
                goals: 1,
                previous: None,
            },
            Chain::default(),
        );
        for earlier in successors(call.kin, |&it| self.calls[it].kin) {
            let ancestor = &self.calls[earlier];
            self.store.work += 1 + call.string.len();
            if ancestor.clause != call.clause
                || !is_projection(self.string(earlier), self.string(place))
            {
                continue;
            }
            longest.extend(ancestor.longest, (earlier, false));
            stalled.extend(ancestor.stalled, (earlier, true));
            if call.stamp as usize <= earlier {
                stalled.extend(ancestor.longest, (earlier, false));
            }
        }
        (longest, stalled)
    }

    fn prune_ancestors(&mut self, place: usize, clause: usize) {
        let mut kin = self.calls[place].kin;
        while let Some(earlier) = kin {
            let ancestor = &self.calls[earlier];
            kin = ancestor.kin;
            let is_open = ancestor.clause < clause && !ancestor.skipped.contains(&clause);
            let is_alike = || match self.pruning {
                Pruning::Variants => self.string(earlier) == self.string(place),
                Pruning::LoopGoals => is_projection(self.string(earlier), self.string(place)),
                Pruning::None => false,
            };
            if is_open && is_alike() {
                self.calls[earlier].skipped.push(clause);
            }
        }
    }

    /// A query of the mode whose inputs have the shapes that this branch assumes.
    pub(super) fn example(&mut self) -> Result<FlatTerm, Obstacle> {
        let goal = self.query.goal.view();
        let variables = self.store.variables(goal.var_bound());
        for &input in &self.query.inputs {
            self.store
                .set(variables + input as usize, Cell::Bound(input as Id));
        }
        let term = self.store.build(goal, variables)?;
        let (example, cells) = self.store.export(term)?;
        let input = |var: u32| match self.store.get(cells[var as usize]).1 {
            Cell::Input(input) => Some(input),
            _ => None,
        };
        let number = |symbol: &Symbol| match *symbol {
            Symbol::Var(var) if let Some(it) = input(var).and_then(|it| it.quantity) => {
                Symbol::Int(it.example())
            }
            _ => symbol.clone(),
        };
        let example = FlatTerm::from_symbols(example.symbols().iter().map(number).collect());
        Ok(fill_inputs(example.view(), |var| input(var).is_some()))
    }

    /// The newest call and its ancestors as they were when selected. This undoes the branch.
    pub(super) fn chain(&mut self, repeating: &[usize]) -> Result<Vec<Link>, Obstacle> {
        let newest = self.calls.len().checked_sub(1);
        let places: Vec<_> = successors(newest, |&it| self.calls[it].goal.parent).collect();
        let mut goals = Vec::new();
        for &place in &places {
            self.store.undo(self.calls[place].selected);
            let (goal, cells) = self.store.export(self.calls[place].goal.term)?;
            let is_input = |&cell: &Id| matches!(self.store.get(cell).1, Cell::Input(_));
            let inputs = cells.into_iter().map(|cell| Some(cell).filter(is_input));
            goals.push((place, goal, inputs.collect::<Vec<_>>()));
        }
        let mut numbers = FxHashMap::default();
        let mut name = |input: Id| {
            let next = numbers.len() + 1;
            Atom::new(&format!("I{}", numbers.entry(input).or_insert(next)))
        };
        let mut chain = Vec::new();
        for (place, goal, inputs) in goals.into_iter().rev() {
            let call = &self.calls[place];
            let clause = call.applied().map(|clause| (call.clause + 1, clause));
            chain.push(Link {
                var_names: inputs.into_iter().map(|it| it.map(&mut name)).collect(),
                repeats: repeating.contains(&place),
                negated: call.goal.negated,
                ..link(chain.len(), goal, self.location(&call.goal), clause)
            });
        }
        Ok(chain)
    }
}
