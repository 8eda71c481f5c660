//! `abs(X) = Z`, which carries holes over as well as bounds.

use crate::constraints::fd::int::Span;
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::variable::Var;

pub fn run(s: &mut Store, x: Var, z: Var) -> Step<Status> {
    s.narrow(z, s.bounds(x).magnitudes())?;
    s.narrow(x, Span::new(-&s.high(z), s.high(z)))?;
    if s.is_narrow(x) && s.is_narrow(z) {
        let either =
            |s: &Store, x, start| s.window(x, start) | s.window(x, -start - 31).reverse_bits();
        s.retain(z, |s, start| either(s, x, start))?;
        s.retain(x, |s, start| either(s, z, start))?;
    } else {
        for (target, source) in [(z, x), (x, z)] {
            let values = s.domain(source);
            s.restrict(target, &values.union(&values.map(Span::negated)))?;
        }
    }
    Ok(if s.is_fixed(z) {
        Status::Entailed
    } else {
        Status::Stable
    })
}
