//! Replaying a [`Recurrence`].
//!
//! By the lifting lemma, a goal can take every derivation that an instance of it can take. So if
//! each goal of the pattern leads to a goal at least as general as another of the pattern, all of
//! them have endless derivations.

use rustc_hash::FxHashSet;

use super::Definite;
use super::execution::has_mode;
use crate::analysis::Query;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::proof::{Kind, Pattern, Recurrence};
use crate::analysis::symbolic::{Id, Node, Terms};
use crate::term::FlatTerm;

/// A goal that the checker has seen to have an endless derivation.
#[derive(Clone)]
pub struct Diverges(FlatTerm);

impl Diverges {
    /// The proof's witness, if the proof holds. With a lemma, the stem need only lead to a goal at
    /// least as general as the lemma's.
    pub fn new(
        program: &Definite,
        query: &Query,
        proof: &Recurrence,
        lemma: Option<&Diverges>,
        fuel: &Fuel,
    ) -> Option<Diverges> {
        let holds = match lemma {
            None => check_recurrence(program, query, proof, fuel),
            Some(Diverges(goal)) => {
                let (_, procedure) = Replay::of_stem(program, query, proof, fuel)?;
                proof.pattern.goal == *goal
                    && proof.pattern.kinds.iter().all(|it| *it == Kind::Free)
                    && program.entry(goal.view()) == Some(procedure)
            }
        };
        holds.then(|| Diverges(proof.witness.clone()))
    }

    pub fn goal(&self) -> &FlatTerm {
        &self.0
    }
}

pub fn check_recurrence(
    program: &Definite,
    query: &Query,
    proof: &Recurrence,
    fuel: &Fuel,
) -> bool {
    let replay = || {
        let (mut replay, procedure) = Replay::of_stem(program, query, proof, fuel)?;
        let pattern = &proof.pattern;
        for case in 0..1usize.checked_shl(pattern.towers() as u32)? {
            replay.close(procedure, case, proof.cases.get(case)?)?;
        }
        replay.sharing_is_safe().then_some(())
    };
    replay().is_some()
}

/// Whether the steps lead from one case of the pattern back into it.
pub fn case_closes(
    program: &Definite,
    (procedure, pattern): (usize, &Pattern),
    (case, steps): (usize, &[usize]),
    fuel: &Fuel,
) -> bool {
    let mut replay = Replay::new(program, pattern, fuel);
    replay.close(procedure, case, steps).is_some()
}

struct Replay<'a> {
    program: &'a Definite<'a>,
    pattern: &'a Pattern,
    terms: Terms<'a>,
    /// What was put for the pattern's parameters on entering it.
    arguments: Vec<Id>,
    /// Each free variable of the pattern, and what it became in one case.
    outcomes: Vec<(usize, Id)>,
}

impl<'a> Replay<'a> {
    fn new(program: &'a Definite<'a>, pattern: &'a Pattern, fuel: &'a Fuel<'a>) -> Replay<'a> {
        Replay {
            program,
            pattern,
            terms: Terms::new(fuel),
            arguments: Vec::new(),
            outcomes: Vec::new(),
        }
    }

    /// Follows the stem from the witness into the pattern, and gives the procedure that it comes to.
    fn of_stem(
        program: &'a Definite<'a>,
        query: &Query,
        proof: &'a Recurrence,
        fuel: &'a Fuel<'a>,
    ) -> Option<(Replay<'a>, usize)> {
        let (witness, mut replay) = (
            proof.witness.view(),
            Replay::new(program, &proof.pattern, fuel),
        );
        let variables = replay.terms.variables(witness.var_bound());
        let goal = replay.terms.import(witness, &variables)?;
        has_mode(&mut replay.terms, goal, query).then_some(())?;
        let (goal, procedure) = replay.derive(goal, program.entry(witness)?, &proof.stem)?;
        replay.enter(goal)?;
        Some((replay, procedure))
    }

    /// The goal selected after the steps, and its procedure.
    fn derive(&mut self, goal: Id, procedure: usize, steps: &[usize]) -> Option<(Id, usize)> {
        let mut pending = vec![(goal, Some(procedure))];
        for &step in steps {
            let (goal, procedure) = pending.pop()?;
            let rule = self.program.procedures[procedure?].get(step)?;
            let variables = self.terms.variables(rule.variables);
            let head = self.terms.import(rule.clause.head(), &variables)?;
            self.terms.unify(head, goal)?.then_some(())?;
            for goal in rule.body.iter().rev() {
                pending.push((self.terms.import(goal.term, &variables)?, goal.callee));
            }
        }
        let (goal, procedure) = pending.pop()?;
        Some((goal, procedure?))
    }

    fn close(&mut self, procedure: usize, mut case: usize, steps: &[usize]) -> Option<()> {
        let mut variables = Vec::new();
        for (var, kind) in self.pattern.kinds.iter().enumerate() {
            let parameter = self.terms.add(Node::Parameter(var));
            variables.push(match kind {
                Kind::Free => {
                    let free = self.terms.add(Node::Unbound);
                    self.outcomes.push((var, free));
                    free
                }
                Kind::Any => parameter,
                Kind::Tower { context, base } => {
                    let is_base = case.is_multiple_of(2);
                    case /= 2;
                    match is_base {
                        true => self.terms.import(base.view(), &[])?,
                        false => self.terms.import(context.view(), &[parameter])?,
                    }
                }
                Kind::Counter { .. } | Kind::Integer => return None,
            });
        }
        let goal = self.terms.import(self.pattern.goal.view(), &variables)?;
        let (next, callee) = self.derive(goal, procedure, steps)?;
        (callee == procedure && !steps.is_empty()).then_some(())?;
        self.enter(next)
    }

    /// Instantiates the goal to one of the pattern's.
    fn enter(&mut self, goal: Id) -> Option<()> {
        let kinds = &self.pattern.kinds;
        let node = |(var, kind): (usize, &Kind)| match kind {
            Kind::Free => self.terms.add(Node::Rigid(var)),
            _ => self.terms.add(Node::Unbound),
        };
        let variables: Vec<Id> = kinds.iter().enumerate().map(node).collect();
        let member = self.terms.import(self.pattern.goal.view(), &variables)?;
        self.terms.unify(member, goal)?.then_some(())?;
        for (kind, value) in kinds.iter().zip(variables) {
            match kind {
                Kind::Free => {}
                Kind::Tower { context, base } => self.descend(value, kind, context, base)?,
                _ => self.arguments.push(value),
            }
        }
        Some(())
    }

    /// Peels contexts off a term until the base is left, or a parameter of the same tower.
    fn descend(
        &mut self,
        mut term: Id,
        tower: &Kind,
        context: &FlatTerm,
        base: &FlatTerm,
    ) -> Option<()> {
        let base = self.terms.import(base.view(), &[])?;
        loop {
            let kinds = &self.pattern.kinds;
            if matches!(*self.terms.node(term), Node::Parameter(var) if kinds[var] == *tower)
                || self.terms.surely_unify(base, term)
            {
                return Some(());
            }
            let inside = self.terms.add(Node::Unbound);
            let layer = self.terms.import(context.view(), &[inside])?;
            self.terms.unify(layer, term)?.then_some(())?;
            term = inside;
        }
    }

    /// A parameter may stand for a term that holds a free variable of the pattern. Binding that
    /// variable to a term with a parameter in it could then fail the occurs check. What it is
    /// bound to ends up inside the parameters of the next round, so the same holds there.
    fn sharing_is_safe(&self) -> bool {
        let mut shared = FxHashSet::default();
        let mut pending: Vec<_> = self.arguments.iter().map(|&term| (term, true)).collect();
        while let Some((term, is_argument)) = pending.pop() {
            let Some(leaves) = self.terms.leaves(term) else {
                return false;
            };
            for leaf in leaves {
                match *self.terms.node(leaf) {
                    Node::Parameter(_) if !is_argument => return false,
                    Node::Rigid(var) if shared.insert(var) => {
                        let outcomes = self.outcomes.iter().filter(|it| it.0 == var);
                        pending.extend(outcomes.map(|it| (it.1, false)));
                    }
                    _ => {}
                }
            }
        }
        true
    }
}
