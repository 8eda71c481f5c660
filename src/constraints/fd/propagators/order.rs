//! `zcompare/3`. This binds the order once the bounds tell it, and a frozen goal does the converse.

use super::{Kind, Rule};
use crate::constraints::fd::expression::{Comparison, compare};
use crate::constraints::fd::store::{Failed, Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::Event;
use crate::machine::Cell;
use crate::term::{Atom, atom};

pub const RULE: Rule = Rule {
    priority: Priority::Cheap,
    run,
    goal,
};

pub fn post(s: &mut Store, args: &[Cell]) -> Step {
    let (order, pair) = (args[0], [s.variable(args[1])?, s.variable(args[2])?]);
    if s.m.terms().is_var(order) {
        if !pair.iter().all(|&x| s.is_fixed(x)) {
            let again = s.compound("zcompare", args);
            s.call_later("freeze", &[order, again]);
        }
        return s.post(Kind::Order, &[order], &pair, Event::Bounds);
    }
    let comparison = match s.m.terms().as_atom(order).map(Atom::as_str) {
        Some("<") => Comparison::Less,
        Some("=") => Comparison::Equal,
        Some(">") => Comparison::Greater,
        _ => return Err(Failed),
    };
    compare(s, comparison, args[1], args[2])
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let [x, y] = s.vars(p, 1);
    let order = match (s.bounds(x), s.bounds(y)) {
        (a, b) if a.high < b.low => atom!("<"),
        (a, b) if a.low > b.high => atom!(">"),
        (a, b) if x == y || a == b && a.low == a.high => atom!("="),
        _ => return Ok(Status::Stable),
    };
    require(s.m.unify(s.get(p, 0), order.into())).map(|()| Status::Entailed)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let (order, [x, y]) = (s.get(p, 0), s.vars(p, 1).map(|x| s.term(x)));
    (s.m.terms().is_var(order)).then(|| s.compound("zcompare", &[order, x, y]))
}
