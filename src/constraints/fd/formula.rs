//! Reification: constraints joined by connectives, with a variable in `0..1` for the truth of each.

use super::expression::{Comparison, Reader, compare};
use super::int::{Int, ONE, Span, ZERO};
use super::propagators::gate::{self, Connective};
use super::propagators::{member, offset, table};
use super::set::Set;
use super::store::{Step, Store, Walk};
use super::variable::Var;
use crate::machine::{Cell, Domain, View};
use crate::term::atom;

/// Formulas that are yet to be read, each with its truth.
type Pending = Vec<(Cell, Var)>;

pub fn post(s: &mut Store, whole: Cell) -> Step {
    let (mut pending, mut walk) = (vec![(whole, s.constant(&ONE))], Walk::of(whole));
    while let Some((formula, truth)) = pending.pop() {
        let step = walk.step(s.m);
        s.check(step)?;
        reify(s, formula, truth, &mut pending)?;
    }
    Ok(())
}

fn reify(s: &mut Store, formula: Cell, truth: Var, pending: &mut Pending) -> Step {
    if let Some(own) = boolean(s, formula)? {
        return offset::equate(s, own, truth);
    }
    let (name, args) = match s.m.view(formula) {
        View::Compound(name, args) => (name, args),
        _ => (atom!("[]"), &[][..]),
    };
    let holds = s.truth(truth) == Some(true);
    match (name.as_str(), args) {
        (_, &[left, right]) if let Some(comparison) = Comparison::named(name) => match holds {
            true => compare(s, comparison, left, right),
            false => reify_comparison(s, comparison, [left, right], truth),
        },
        ("in" | "in_set", &[x, domain]) => {
            let set = Set::read(s.m, domain);
            let (set, x) = (s.check(set)?, s.variable(x)?);
            member::post_set(s, x, &set, truth)
        }
        ("tuples_in", &[tuples, relation]) => {
            pending.push((table::formula(s, tuples, relation)?, truth));
            Ok(())
        }
        ("#\\/", &[_, _]) if let Some((x, set)) = alternatives(s, formula) => {
            let x = s.variable(x)?;
            member::post_set(s, x, &set, truth)
        }
        ("#<==>", &[left, right]) if holds => {
            let (shared, other) = match boolean(s, right)? {
                Some(shared) => (shared, left),
                None => (operand(s, left, pending)?, right),
            };
            pending.push((other, shared));
            Ok(())
        }
        ("#\\", &[inner]) => {
            let inner = operand(s, inner, pending)?;
            gate::post(s, Connective::Not, [inner, inner, truth])
        }
        (name, &[left, right]) if let Some(connective) = Connective::named(name) => {
            let right = operand(s, right, pending)?;
            let left = operand(s, left, pending)?;
            gate::post(s, connective, [left, right, truth])
        }
        _ => Err(s.raise(|m| m.domain_error(Domain::FdFormula, formula))),
    }
}

/// The variable for a formula that is itself a truth value.
fn boolean(s: &mut Store, formula: Cell) -> Step<Option<Var>> {
    let term = match s.m.view(formula) {
        View::Var(_) => formula,
        View::Compound(name, &[inner]) if matches!(name.as_str(), "?" | "#") => inner,
        _ if matches!(s.m.terms().as_int(formula), Some(0 | 1)) => formula,
        _ => return Ok(None),
    };
    let x = match s.existing(term) {
        Some(x) => x,
        None => s.new_variable(term, &Span::BOOLEAN)?,
    };
    s.narrow(x, Span::BOOLEAN).map(|()| Some(x))
}

fn operand(s: &mut Store, formula: Cell, pending: &mut Pending) -> Step<Var> {
    Ok(boolean(s, formula)?.unwrap_or_else(|| {
        let truth = s.auxiliary(&Span::BOOLEAN);
        pending.push((formula, truth));
        truth
    }))
}

/// A comparison is false where one of its functions has no value.
fn reify_comparison(
    s: &mut Store,
    comparison: Comparison,
    sides: [Cell; 2],
    mut truth: Var,
) -> Step {
    let mut reader = Reader::guarded();
    let mut difference = reader.difference(s, sides[0], sides[1])?;
    for guard in reader.guards.into_iter().flatten() {
        let rest = s.auxiliary(&Span::BOOLEAN);
        gate::post(s, Connective::And, [guard, rest, truth])?;
        truth = rest;
    }
    let relation = comparison.apply(&mut difference);
    difference.reify(s, relation, truth)
}

/// The domain that a disjunction such as `X #= 1 #\/ X #= 5` gives its one variable.
fn alternatives(s: &Store, formula: Cell) -> Option<(Cell, Set)> {
    const MOST: usize = 1 << 10;
    let (terms, mut subject) = (s.m.terms(), None);
    let (mut pending, mut values) = (vec![formula], Vec::new());
    while let Some(next) = pending.pop() {
        if let Some(sides) = terms.split::<2>(next, atom!("#\\/")) {
            pending.extend(sides);
        } else {
            let [x, value] = terms.split(next, atom!("#="))?.map(|it| terms.deref(it));
            values.push(Span::point(Int::of(s.m, value)?));
            (terms.is_var(x) && *subject.get_or_insert(x) == x).then_some(())?;
        }
        (pending.len() + values.len() < MOST).then_some(())?;
    }
    Some((subject?, values.into_iter().collect()))
}

/// A new variable that says whether another is not zero.
pub fn is_nonzero(s: &mut Store, x: Var) -> Step<Var> {
    let truth = s.auxiliary(&Span::BOOLEAN);
    member::post_value(s, x, &ZERO, false, truth).map(|()| truth)
}
