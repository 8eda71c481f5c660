//! The arithmetic that the checker rests on, against plain evaluation.

use dashu_int::IBig;

use super::elimination::is_contradictory;
use crate::analysis::Budget;
use crate::analysis::termination::measure::{Constraint, Linear, Norm};
use crate::support::random::Random;

fn holds(constraint: &Constraint, point: [i64; 3]) -> bool {
    let terms = constraint
        .linear
        .terms()
        .map(|(unknown, factor)| factor * point[unknown.var as usize]);
    let value = terms.sum::<IBig>() + &constraint.linear.constant;
    value.is_zero() || !constraint.is_equation && value > IBig::ZERO
}

#[test]
fn elimination_refutes_no_system_that_has_a_solution() {
    let (mut random, mut refuted) = (Random::new(1), 0);
    for _ in 0..300 {
        let mut small = || random.below(7) as i64 - 3;
        let mut constraint = |index| {
            let start = Linear::constant(small());
            let linear = (0..3).fold(start, |sum, var| {
                sum.plus_times(small(), &Linear::unknown(Norm::Value, var))
            });
            Constraint::new(linear, index == 0 && small() > 0)
        };
        let system: Vec<_> = (0..5).map(&mut constraint).collect();
        if is_contradictory(system.clone(), &Budget::default()) {
            let mut points = (0..1331).map(|n| [n % 11 - 5, n / 11 % 11 - 5, n / 121 - 5]);
            assert!(
                !points.any(|point| system.iter().all(|it| holds(it, point))),
                "{system:?}"
            );
            refuted += 1;
        }
    }
    assert!(refuted > 30, "only {refuted} were refuted");
}
