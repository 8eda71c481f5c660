//! `circuit/1`: the successors are distinct, and every position can still reach every other.

use super::{Kind, Rule, distinct};
use crate::constraints::fd::int::{Int, ONE, Span};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::Event;
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Costly,
    run,
    goal: |s, p| {
        let list = s.terms_from(p, 0);
        Some(s.compound("circuit", &[list]))
    },
};

pub fn post(s: &mut Store, list: Cell) -> Step {
    let vars = s.variables(list)?;
    for (&x, position) in vars.iter().zip(1..) {
        s.narrow(x, Span::new(ONE, Int::Small(vars.len() as i64)))?;
        if vars.len() > 1 {
            s.remove(x, position)?;
        }
    }
    distinct::post_by_matching(s, &vars, Cell::NIL)?;
    s.post(Kind::Circuit, &[], &vars, Event::Domain)
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    s.with_scratch(|s, scratch| {
        let graph = &mut scratch.graph;
        graph.clear();
        for x in s.each_var(p, 0) {
            s.each_value(x, |next| graph.edge(next as usize - 1));
            graph.end_node();
        }
        s.m.charge(graph.size() / 4);
        require(graph.components().is_sorted_by(|a, b| a == b)).map(|()| Status::Stable)
    })
}
