//! A leftmost derivation that can be extended and taken back, and a fair search of its extensions.

use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::{Alternative, Definite, Goal};
use crate::analysis::store::{Id, Mark, Store};
use crate::term::Term;

/// The longest derivation, which bounds the recursion of the search.
const MAX_STEPS: usize = 400;
/// A derivation is given up when it binds a larger term.
const MAX_SYMBOLS: usize = 10_000;

pub struct Derivation<'a> {
    pub program: &'a Definite<'a>,
    pub store: Store<'a>,
    pub steps: Vec<Step<'a>>,
    /// Lists of goals that share their tails.
    goals: Vec<Pending<'a>>,
    leftmost: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Pending<'a> {
    pub term: Id,
    pub written: Goal<'a>,
    /// The step that brought it in.
    pub parent: Option<usize>,
    next: Option<usize>,
}

pub struct Step<'a> {
    pub goal: Pending<'a>,
    pub rule: &'a Alternative<'a>,
    /// The rule's place in its procedure.
    pub choice: usize,
    before: (Mark, usize, Option<usize>),
}

impl<'a> Derivation<'a> {
    /// Starts from a goal of a procedure, with `cell` making what each of its variables stands for.
    pub fn new(
        program: &'a Definite<'a>,
        (procedure, goal): (usize, Term<'a>),
        fuel: &'a Fuel<'a>,
        mut cell: impl FnMut(&mut Store, usize) -> Option<Id>,
    ) -> Option<Derivation<'a>> {
        let mut store = Store::new(fuel, MAX_SYMBOLS);
        let variables = 0..goal.var_bound() as usize;
        let cells: Vec<_> = variables.map(|var| cell(&mut store, var)).collect();
        let root = Pending {
            term: store.import(goal, &cells).ok()?,
            written: Goal {
                term: goal,
                callee: Some(procedure),
            },
            parent: None,
            next: None,
        };
        Some(Derivation {
            program,
            store,
            steps: Vec::new(),
            goals: vec![root],
            leftmost: Some(0),
        })
    }

    pub fn root(&self) -> Id {
        self.goals[0].term
    }

    pub fn selected(&self) -> Option<Pending<'a>> {
        Some(self.goals[self.leftmost?])
    }

    /// The steps at which the selected goal's ancestors were selected, the nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = usize> {
        let parent = self.selected().and_then(|goal| goal.parent);
        std::iter::successors(parent, |&step| self.steps[step].goal.parent)
    }

    pub fn choices(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.choice).collect()
    }

    /// Applies a rule to the selected goal, or changes nothing.
    pub fn apply(&mut self, choice: usize) -> Option<()> {
        let goal = self.selected()?;
        let rule = self.program.procedures[goal.written.callee?].get(choice)?;
        if self.store.clashes(goal.term, rule.clause.head()) {
            return None;
        }
        let before = (self.store.mark(), self.goals.len(), self.leftmost);
        let variables = self.store.variables(rule.variables);
        let (head, step) = (rule.clause.head(), self.steps.len() as u32 + 1);
        if !self
            .store
            .unify_head(head, variables, goal.term, step)
            .unwrap_or(false)
        {
            self.store.undo(before.0);
            return None;
        }
        self.leftmost = goal.next;
        for &written in rule.body.iter().rev() {
            self.goals.push(Pending {
                term: self.store.build(written.term, variables).ok()?,
                written,
                parent: Some(self.steps.len()),
                next: self.leftmost,
            });
            self.leftmost = Some(self.goals.len() - 1);
        }
        self.steps.push(Step {
            goal,
            rule,
            choice,
            before,
        });
        Some(())
    }

    pub fn follow(&mut self, choices: &[usize]) -> Option<()> {
        choices.iter().try_for_each(|&choice| self.apply(choice))
    }

    pub fn take_back(&mut self) {
        if let Some(Step {
            before: (mark, goals, leftmost),
            ..
        }) = self.steps.pop()
        {
            self.store.undo(mark);
            self.goals.truncate(goals);
            self.leftmost = leftmost;
        }
    }

    /// Shows `visit` each extension that costs at most `limit`, once and the cheaper ones first.
    /// A step costs more the more rules it had to choose from.
    pub fn search<T>(
        &mut self,
        limit: usize,
        mut visit: impl FnMut(&Self) -> Option<T>,
    ) -> Option<T> {
        let mut round = Round {
            seen: 0,
            bound: 4,
            deeper: true,
        };
        while round.deeper && round.seen < limit {
            self.store.fuel.spend(1)?;
            round.deeper = false;
            if let found @ Some(_) = self.explore(0, &mut round, &mut visit) {
                return found;
            }
            round.seen = round.bound;
            round.bound += 2 + round.bound / 8;
        }
        None
    }

    fn explore<T>(
        &mut self,
        cost: usize,
        round: &mut Round,
        visit: &mut impl FnMut(&Self) -> Option<T>,
    ) -> Option<T> {
        let rules = self.program.procedures[self.selected()?.written.callee?].len();
        self.store.fuel.spend(1 + rules)?;
        if cost > round.seen
            && let found @ Some(_) = visit(self)
        {
            return found;
        }
        let applies = |&choice: &usize| self.apply(choice).map(|()| self.take_back()).is_some();
        let choices: Vec<usize> = (0..rules).filter(applies).collect();
        let cost = cost + 1 + 2 * choices.len().checked_ilog2()? as usize;
        if cost > round.bound || self.steps.len() >= MAX_STEPS {
            round.deeper |= cost > round.bound;
            return None;
        }
        choices.into_iter().find_map(|choice| {
            self.apply(choice)?;
            let found = self.explore(cost, round, visit);
            self.take_back();
            found
        })
    }
}

/// One pass of iterative deepening.
struct Round {
    /// Earlier passes have visited every derivation up to this cost.
    seen: usize,
    bound: usize,
    /// Whether the bound has cut anything off.
    deeper: bool,
}
