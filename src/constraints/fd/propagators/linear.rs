//! A linear sum that equals zero, differs from it or is at most zero, perhaps reified.
//!
//! It narrows bounds. While a sum might overflow a word, it does so with integers of any size.

use super::{Kind, Rule, offset};
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const SHORT: Rule = Rule {
    priority: Priority::Cheap,
    run,
    goal,
};
pub const LONG: Rule = Rule {
    priority: Priority::Linear,
    ..SHORT
};

const RELATION: usize = 0;
/// A variable, or `[]` if it is not reified.
const TRUTH: usize = 1;
/// Whether words are enough from now on.
const FITS: usize = 2;
const CONSTANT: usize = 3;
/// Where the terms end. Those after it were fixed, and are part of the constant.
const END: usize = 4;
/// Each is a coefficient and a variable.
const TERMS: usize = 5;

/// A sum with no more terms keeps the fixed ones, and so its order.
const FEW: usize = 6;

/// The sum is reduced.
pub fn post(s: &mut Store, sum: &Sum, relation: Relation, truth: Option<Var>) -> Step {
    let mut fields = smallvec::SmallVec::<[Cell; 24]>::from_slice(&[
        Cell::small(relation as i64),
        truth.map_or(Cell::NIL, Var::cell),
        Cell::small(fits(s, sum).into()),
        sum.constant.cell(s.m),
        Cell::small((TERMS + 2 * sum.terms.len()) as i64),
    ]);
    for (a, x) in &sum.terms {
        fields.extend_from_slice(&[a.cell(s.m), x.cell()]);
    }
    let is_short = sum.terms.len() <= 3;
    let p = s.spawn(
        if is_short {
            Kind::ShortLinear
        } else {
            Kind::LongLinear
        },
        fields,
    );
    for (a, x) in &sum.terms {
        let event = match (relation, truth) {
            (Relation::Unequal, None) => Event::Fix,
            (Relation::AtMost, None) if a.sign() > 0 => Event::Min,
            (Relation::AtMost, None) => Event::Max,
            _ => Event::Bounds,
        };
        s.watch(*x, event, p);
    }
    truth.inspect(|&truth| s.watch(truth, Event::Fix, p));
    s.start(p)
}

fn fits(s: &Store, sum: &Sum) -> bool {
    let total = sum.constant.small().and_then(|constant| {
        sum.terms
            .iter()
            .try_fold(constant.abs(), |total, &(ref a, x)| {
                let largest = s.is_small(x).then(|| s.max(x).max(-s.min(x)).max(1))?;
                total.checked_add(a.small()?.abs().checked_mul(largest)?)
            })
    });
    total.is_some_and(|total| total < 1 << 59)
}

#[inline(always)]
fn terms<'s>(s: &'s Store, p: Propagator) -> &'s [[Cell; 2]] {
    s.rest(p, 0)[TERMS..s.word(p, END) as usize].as_chunks().0
}

fn load(s: &Store, p: Propagator) -> Sum {
    let term = |&[a, x]: &[Cell; 2]| (Int::stored(s.m, a), Var::of(x));
    Sum {
        terms: terms(s, p).iter().map(term).collect(),
        constant: s.int(p, CONSTANT),
    }
}

#[inline(always)]
fn form(s: &Store, p: Propagator) -> (Relation, Option<Var>) {
    let truth = Some(s.get(p, TRUTH)).filter(|&it| it != Cell::NIL);
    (
        Relation::ALL[s.word(p, RELATION) as usize],
        truth.map(Var::of),
    )
}

/// Gives its place to whatever suits what is left of it.
#[inline(never)]
fn replace(s: &mut Store, p: Propagator) -> Step<Status> {
    match form(s, p) {
        (relation, Some(truth)) => load(s, p).reify(s, relation, truth)?,
        (relation, None) => load(s, p).post(s, relation)?,
    }
    Ok(Status::Entailed)
}

/// The bounds of a sum, the greatest distance between those of a term, and the number of open terms.
struct Extent {
    low: i64,
    high: i64,
    widest: i64,
    open: usize,
}

#[inline(always)]
fn term_bounds(s: &Store, a: i64, x: Var) -> (i64, i64) {
    let (one, other) = (a * s.min(x), a * s.max(x));
    (one.min(other), one.max(other))
}

#[inline(always)]
fn measure(s: &mut Store, p: Propagator) -> Extent {
    let (constant, terms) = (s.word(p, CONSTANT), terms(s, p));
    let (mut low, mut high, mut widest, mut open) = (constant, constant, 0, 0);
    for &[a, x] in terms {
        let (least, most) = term_bounds(s, a.value(), Var::of(x));
        (low, high, widest) = (low + least, high + most, widest.max(most - least));
        open += usize::from(least < most);
    }
    if terms.len() > FEW && open < terms.len() - terms.len() / 4 {
        drop_fixed(s, p);
    }
    Extent {
        low,
        high,
        widest,
        open,
    }
}

fn drop_fixed(s: &mut Store, p: Propagator) {
    let (mut constant, mut end) = (s.word(p, CONSTANT), s.word(p, END) as usize);
    for field in (TERMS..end).step_by(2).rev() {
        if s.is_fixed(s.var(p, field + 1)) {
            constant += s.word(p, field) * s.min(s.var(p, field + 1));
            end -= 2;
            s.swap(p, field, end);
            s.swap(p, field + 1, end + 1);
        }
    }
    s.set(p, CONSTANT, Cell::small(constant));
    s.set(p, END, Cell::small(end as i64));
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let (relation, truth) = form(s, p);
    if relation == Relation::Unequal && truth.is_none() {
        let is_open = |term: &&[Cell; 2]| !s.is_fixed(Var::of(term[1]));
        let waits = terms(s, p).iter().filter(is_open).nth(1).is_some();
        return if waits {
            Ok(Status::Stable)
        } else {
            replace(s, p)
        };
    }
    if s.word(p, FITS) == 0 {
        return run_wide(s, p);
    }
    let extent = measure(s, p);
    let Some(truth) = truth else {
        return match relation {
            Relation::AtMost => at_most(s, p, extent, 1),
            _ => equal(s, p, extent),
        };
    };
    let Extent { low, high, .. } = extent;
    match (relation, s.truth(truth)) {
        (Relation::AtMost, Some(true)) => at_most(s, p, extent, 1),
        (Relation::AtMost, Some(false)) => {
            let (low, high) = (1 - high, 1 - low);
            at_most(
                s,
                p,
                Extent {
                    low,
                    high,
                    ..extent
                },
                -1,
            )
        }
        (_, None) if let Some(holds) = verdict(relation, low, high) => {
            s.decide(truth, holds).map(|()| Status::Entailed)
        }
        (_, None) if relation == Relation::AtMost || extent.open > 1 => Ok(Status::Stable),
        _ => replace(s, p),
    }
}

/// Whether a sum with bounds of these signs stands in the relation, if that is sure.
#[inline(always)]
fn verdict(relation: Relation, low: i64, high: i64) -> Option<bool> {
    match relation {
        Relation::AtMost => (low > 0 || high <= 0).then_some(high <= 0),
        _ if low > 0 || high < 0 => Some(relation == Relation::Unequal),
        _ => (low == 0 && high == 0).then_some(relation == Relation::Equal),
    }
}

/// Keeps a term within `slack` of its least value.
#[inline(always)]
fn cap(s: &mut Store, a: i64, x: Var, slack: i64) -> Step {
    match a {
        1 => s.set_max(x, s.min(x) + slack),
        -1 => s.set_min(x, s.max(x) - slack),
        0.. => s.set_max(x, s.min(x) + slack / a),
        _ => s.set_min(x, s.max(x) + slack / a),
    }
}

/// The extent is that of the sum whose coefficients are multiplied by `sign`.
#[inline(always)]
fn at_most(s: &mut Store, p: Propagator, extent: Extent, sign: i64) -> Step<Status> {
    let slack = -extent.low;
    require(slack >= 0)?;
    if extent.widest > slack {
        for field in (TERMS..s.word(p, END) as usize).step_by(2) {
            let (a, x) = (sign * s.word(p, field), s.var(p, field + 1));
            if a.abs() * (s.max(x) - s.min(x)) > slack {
                cap(s, a, x, slack)?;
            }
        }
    }
    let is_entailed = extent.high <= 0 || extent.open <= 1;
    Ok(if is_entailed {
        Status::Entailed
    } else {
        Status::Stable
    })
}

#[inline(always)]
fn equal(s: &mut Store, p: Propagator, mut extent: Extent) -> Step<Status> {
    // Rounding can make the bounds creep, and then the queue must get a turn.
    for _ in 0..4 {
        let Extent {
            mut low, mut high, ..
        } = extent;
        require(low <= 0 && high >= 0)?;
        if extent.widest <= high.min(-low) {
            return match extent.open {
                0 => Ok(Status::Entailed),
                2 => as_offset(s, p),
                _ => Ok(Status::Stable),
            };
        }
        let (mut widest, mut open) = (0, 0);
        for field in (TERMS..s.word(p, END) as usize).step_by(2) {
            let (a, x) = (s.word(p, field), s.var(p, field + 1));
            let (least, most) = term_bounds(s, a, x);
            let mut width = most - least;
            if width > high.min(-low) {
                require(low <= 0 && high >= 0)?;
                if width > -low {
                    cap(s, a, x, -low)?;
                    high -= most - term_bounds(s, a, x).1;
                    require(high >= 0)?;
                }
                cap(s, -a, x, high)?;
                let (new_least, new_most) = term_bounds(s, a, x);
                (low, width) = (low + new_least - least, new_most - new_least);
            }
            (widest, open) = (widest.max(width), open + usize::from(width > 0));
        }
        extent = Extent {
            low,
            high,
            widest,
            open,
        };
    }
    Ok(Status::Unstable)
}

/// Two variables that are left with unit coefficients share their holes too.
fn as_offset(s: &mut Store, p: Propagator) -> Step<Status> {
    let (mut constant, mut first, mut second) = (s.word(p, CONSTANT), None, None);
    for (a, x) in terms(s, p).iter().map(|&[a, x]| (a.value(), Var::of(x))) {
        match s.is_fixed(x) {
            true => constant += a * s.min(x),
            false if a.abs() == 1 => (first, second) = (second, Some((a, x))),
            false => return Ok(Status::Stable),
        }
    }
    if let (Some((a, x)), Some((b, y))) = (first, second) {
        offset::post(s, x, -a * b, y, Int::Small(-a * constant))?;
    }
    Ok(Status::Entailed)
}

#[inline(never)]
fn run_wide(s: &mut Store, p: Propagator) -> Step<Status> {
    let ((relation, truth), mut sum) = (form(s, p), load(s, p));
    if fits(s, &sum) {
        s.set(p, FITS, Cell::small(1));
        return run(s, p);
    }
    let count = sum.terms.len();
    s.m.charge(count);
    if sum.reduce(s, relation).is_some()
        || sum.terms.len() < count.min(3)
        || truth.is_some_and(|truth| s.is_fixed(truth))
    {
        return replace(s, p);
    }
    if let Some(truth) = truth {
        let Span { low, high } = sum.bounds(s);
        return match verdict(relation, low.sign(), high.sign()) {
            Some(holds) => s.decide(truth, holds).map(|()| Status::Entailed),
            None => Ok(Status::Stable),
        };
    }
    cap_all(s, &sum)?;
    if relation == Relation::AtMost {
        return Ok(Status::Stable);
    }
    sum.negate();
    cap_all(s, &sum).map(|()| Status::Unstable)
}

/// Narrows the bounds to what allows a sum of at most zero.
fn cap_all(s: &mut Store, sum: &Sum) -> Step {
    let least = |s: &Store, a: &Int, x| a * &if a.sign() > 0 { s.low(x) } else { s.high(x) };
    let (mut total, mut unbounded) = (sum.constant.clone(), None);
    for (a, x) in &sum.terms {
        match least(s, a, *x) {
            Int::Inf if unbounded.replace(*x).is_some() => return Ok(()),
            Int::Inf => {}
            own => total = &total + &own,
        }
    }
    for &(ref a, x) in (sum.terms.iter()).filter(|term| unbounded.is_none_or(|x| x == term.1)) {
        let own = if unbounded.is_some() {
            ZERO
        } else {
            least(s, a, x)
        };
        match (&own - &total, a.sign() > 0) {
            (most, true) if *a == ONE => s.narrow(x, Span::new(Int::Inf, most))?,
            (most, true) => s.narrow(x, Span::new(Int::Inf, most.div_floor(a)))?,
            (most, false) => s.narrow(x, Span::new((-&most).div_ceil(&-a), Int::Sup))?,
        }
    }
    Ok(())
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let ((relation, truth), mut sum) = (form(s, p), load(s, p));
    sum.simplify(s);
    let (Span { low, high }, wanted) = (sum.bounds(s), truth.map_or(Some(true), |it| s.truth(it)));
    if wanted.is_some() && wanted == verdict(relation, low.sign(), high.sign()) {
        return None;
    }
    if relation == Relation::AtMost && wanted == Some(false) {
        sum.negate();
        sum.constant = &sum.constant + &ONE;
    }
    let goal = sum.goal(s, relation);
    Some(match truth {
        Some(truth) if wanted.is_none() || relation != Relation::AtMost => s.reified(goal, truth),
        _ => goal,
    })
}
