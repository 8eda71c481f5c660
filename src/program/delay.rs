//! The safe computation rule: a negation waits until it is ground.

use super::rewrite::Rewrite;
use super::{Clause, calls};
use crate::term::{Atom, Term, atom};

/// The clause with each `\+ Goal` as `when(ground(Variables), \+ Goal)`, unless it has none. A
/// variable that occurs only inside the negation is not waited for, and nor is `\+ \+ Goal` delayed.
pub fn delay_negations(clause: &Clause) -> Option<Clause> {
    let whole = clause.term.view();
    let called = calls(clause.body_term());
    let is_called = |goal: Term| {
        let first = calls(goal).into_iter().next();
        let is_same = |a: Term, b: Term| whole.position_of(a) == whole.position_of(b);
        first.is_some_and(|first| {
            called
                .iter()
                .any(|it| *it == first && is_same(it.goal, first.goal))
        })
    };
    let (mut out, mut changed) = (Rewrite::new(clause), false);
    let mut undelayed = None;
    for position in 0..whole.size() {
        let part = whole.at(position);
        if let Some(goal) = negated(part).filter(|_| is_called(part) && undelayed != Some(position))
        {
            if negated(goal).is_some() {
                undelayed = Some(position + 1);
            } else {
                changed = true;
                wait_for(&mut out, &outer_variables(clause, position), part);
                out.open(Atom::NOT, 1, part);
                continue;
            }
        }
        out.symbol(part);
    }
    changed.then(|| out.finish(|var| clause.var_name(var)))
}

fn negated(goal: Term) -> Option<Term> {
    let [inner] = goal.split(Atom::NOT).or(goal.split(atom!("not")))?;
    Some(inner)
}

/// Writes all of `system:when(ground(Variables), _)` but its last argument.
fn wait_for(out: &mut Rewrite, variables: &[u32], negation: Term) {
    out.open(Atom::COLON, 2, negation);
    out.open(Atom::SYSTEM, 0, negation);
    out.open(atom!("when"), 2, negation);
    out.open(atom!("ground"), 1, negation);
    if let &[only] = variables {
        return out.var(only, negation);
    }
    for &var in variables {
        out.open(Atom::DOT, 2, negation);
        out.var(var, negation);
    }
    out.open(Atom::NIL, 0, negation);
}

/// The variables of the negation at a position that mean something outside it too.
fn outer_variables(clause: &Clause, position: usize) -> Vec<u32> {
    let (whole, negation) = (clause.term.view(), clause.term.view().at(position));
    let count = |term: Term, var: u32| term.vars().filter(|&other| other == var).count();
    // A query's head has all its variables, but answers show only some.
    let is_hidden = |var| {
        let name = clause.var_name(var);
        clause.indicator().name == atom!("$query")
            && name.is_none_or(|it| it.as_str().starts_with('_'))
    };
    let mut outer = Vec::new();
    for var in negation.vars() {
        let inside = count(negation, var) + usize::from(is_hidden(var));
        if count(whole, var) > inside && !outer.contains(&var) {
            outer.push(var);
        }
    }
    outer
}
