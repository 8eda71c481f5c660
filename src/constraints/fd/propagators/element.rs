//! `element/3`

use super::offset::equate;
use super::{Kind, Rule, Scratch};
use crate::constraints::fd::int::{Int, ONE, Span};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store};
use crate::constraints::fd::variable::Event;
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Linear,
    run: |s, p| s.with_scratch(|s, scratch| run(s, p, scratch)),
    goal,
};

/// The index and the value come first, and then the element for the index 1.
const ELEMENTS: usize = 2;

pub fn post(s: &mut Store, args: &[Cell]) -> Step {
    let elements = s.variables(args[1])?;
    let (index, value) = (s.variable(args[0])?, s.variable(args[2])?);
    s.narrow(index, Span::new(ONE, Int::Small(elements.len() as i64)))?;
    s.post(
        Kind::Element,
        &[],
        &[&[index, value], &elements[..]].concat(),
        Event::Domain,
    )
}

fn run(
    s: &mut Store,
    p: Propagator,
    Scratch {
        values, support, ..
    }: &mut Scratch,
) -> Step<Status> {
    let [index, value] = s.vars(p, 0);
    let element = |s: &Store, position: i64| s.var(p, ELEMENTS - 1 + position as usize);
    if !s.is_fixed(index) {
        let mut are_known = true;
        support.begin(s, value);
        s.each_value(index, |position| match element(s, position) {
            x if support.add_common(s, value, x) => are_known &= s.is_fixed(x),
            _ => values.push(position),
        });
        s.m.charge(s.size(index) as usize / 4);
        let is_settled = are_known && s.is_fixed(value);
        values
            .iter()
            .try_for_each(|&position| s.remove(index, position))?;
        support.apply(s, value)?;
        if is_settled {
            return Ok(Status::Entailed);
        } else if !s.is_fixed(index) {
            return Ok(if are_known && index != value {
                Status::Stable
            } else {
                Status::Unstable
            });
        }
    }
    equate(s, element(s, s.min(index)), value).map(|()| Status::Entailed)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let [index, value] = s.vars(p, 0).map(|x| s.term(x));
    let list = s.terms_from(p, ELEMENTS);
    Some(s.compound("element", &[index, list, value]))
}
