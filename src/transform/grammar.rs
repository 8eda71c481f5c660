//! Grammars that build a result and still have finitely many parses of a given list.
//!
//! A recursive rule that builds something must itself read a terminal, so it is used at most once
//! for each element of the list. No result may be handed to another non-terminal.

use rustc_hash::FxHashSet;

use super::purity::repeatable;
use crate::program::{Body, CallGraph, Clause, Program, Record};
use crate::term::{Atom, Term};

pub fn parses_finite_input(program: &Program, graph: &CallGraph, goal: Term) -> bool {
    let (Some(start), Some((_, input, _))) = (goal.indicator(), non_terminal(goal)) else {
        return false;
    };
    let reached = graph.reachable(start).into_iter();
    let mut rules = reached
        .filter_map(|it| program.get(it))
        .flat_map(|it| &it.clauses);
    input.is_ground() && rules.all(|rule| is_tame(program, graph, rule) == Some(true))
}

/// A goal's own arguments, the list that it reads and the list that it leaves.
fn non_terminal(goal: Term<'_>) -> Option<(Vec<Term<'_>>, Term<'_>, Term<'_>)> {
    let mut args: Vec<Term> = goal.args().collect();
    let (rest, input) = (args.pop()?, args.pop()?);
    Some((args, input, rest))
}

fn is_tame(program: &Program, graph: &CallGraph, rule: &Clause) -> Option<bool> {
    let (results, input, rest) = non_terminal(rule.head())?;
    let (terminals, mut unread) = input.list();
    let mut reads = !terminals.is_empty();
    let mut builds = results.iter().any(|it| it.size() > 1 && !it.is_ground());
    let mut recurses = false;
    let mut used: FxHashSet<u32> = input.vars().collect();
    let body = rule.body().ok()?;
    let goals = match &body {
        Body::And(goals) => goals.iter().collect(),
        single => vec![single],
    };
    for goal in goals {
        let &Body::Goal(goal) = goal else { return None };
        let callee = goal.indicator()?;
        if program.get(callee).is_some() {
            let (args, from, to) = non_terminal(goal)?;
            let mut is_new =
                |arg: &Term| arg.as_var().map_or(arg.is_ground(), |it| used.insert(it));
            if from != unread || !args.iter().chain([&to]).all(&mut is_new) {
                return None;
            }
            unread = to;
            recurses |= graph.component_of(callee) == graph.component_of(rule.indicator());
        } else if let Some(sides) = goal.split::<2>(Atom::EQUALS)
            && let Some(side) = sides.iter().position(|&side| side == unread)
        {
            let (terminals, tail) = sides[1 - side].list();
            reads |= !terminals.is_empty();
            unread = tail;
        } else if repeatable(goal).is_some_and(Record::is_finite) {
            builds = true;
        } else {
            return None;
        }
        used.extend(goal.vars());
    }
    Some(unread == rest && (reads || !builds || !recurses))
}
