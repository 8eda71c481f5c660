//! `max(X, Y) = Z`, and `min` as its mirror image.

use super::function::Flip;
use super::offset::equate;
use crate::constraints::fd::int::{Int, Span};
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::variable::Var;

pub fn run(s: &mut Store, vars @ [x, y, z]: [Var; 3], is_least: bool) -> Step<Status> {
    let flip = if is_least { Flip::Negate } else { Flip::Keep };
    let [a, b, result] = vars.map(|x| flip.apply(&s.bounds(x)));
    if a.high <= b.low || x == y {
        return equate(s, y, z).map(|()| Status::Entailed);
    } else if b.high <= a.low {
        return equate(s, x, z).map(|()| Status::Entailed);
    }
    for (own, other) in [(x, &b), (y, &a)] {
        let least = if other.high < result.low {
            result.low.clone()
        } else {
            Int::Inf
        };
        s.narrow(own, flip.apply(&Span::new(least, result.high.clone())))?;
    }
    s.narrow(
        z,
        flip.apply(&Span::new(a.low.max(b.low), a.high.max(b.high))),
    )?;
    Ok(Status::Unstable)
}
