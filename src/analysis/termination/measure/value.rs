//! The values of integer expressions. What is not linear becomes an unknown of its own.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{Constraint, Linear, Norm};
use crate::analysis::termination::semantics::Comparison;
use crate::term::{FlatTerm, Term};

/// Deeper operands count as unknowns.
const MAX_DEPTH: usize = 24;

/// A disjunction of conjunctions.
pub type Cases = Vec<Vec<Constraint>>;

#[derive(Default)]
pub struct Values {
    /// The unknown of each term that is not linear. They count down from the highest number.
    opaque: FxHashMap<FlatTerm, u32>,
}

impl Values {
    pub fn of(&mut self, term: Term) -> Linear {
        self.nested(term, 0, &mut Vec::new())
    }

    /// The value of a term that was evaluated without error. What that says about its products
    /// and quotients is added to `known`.
    pub fn evaluated(&mut self, term: Term, known: &mut Vec<Cases>) -> Linear {
        self.nested(term, 0, known)
    }

    fn nested(&mut self, term: Term, depth: usize, known: &mut Vec<Cases>) -> Linear {
        if let Some(var) = term.as_var() {
            return Linear::unknown(Norm::Value, var);
        }
        if let Some(integer) = term.root().number().and_then(|number| number.to_big()) {
            return Linear::constant(integer);
        }
        let functor = term
            .indicator()
            .filter(|functor| functor.arity <= 2 && depth < MAX_DEPTH);
        let Some(functor) = functor else {
            return self.unknown(term);
        };
        let operands = term.args().map(|arg| self.nested(arg, depth + 1, known));
        let operands: Vec<_> = operands.collect();
        match (functor.name.as_str(), &operands[..]) {
            ("+", [x]) => x.clone(),
            ("-", [x]) => x.times(-1),
            ("+", [x, y]) => x.clone().plus_times(1, y),
            ("-", [x, y]) => x.minus(y),
            ("*", [x, y]) | ("*", [y, x]) if x.as_constant().is_some() => {
                y.times(x.constant.clone())
            }
            (name, operands) => {
                let result = self.unknown(term);
                known.extend(bounds(name, operands, &result));
                result
            }
        }
    }

    fn unknown(&mut self, term: Term) -> Linear {
        let next = u32::MAX - self.opaque.len() as u32;
        Linear::unknown(
            Norm::Value,
            *self.opaque.entry(term.to_flat()).or_insert(next),
        )
    }
}

/// The cases in which `difference` compares with zero in this way.
pub fn compared(difference: &Linear, comparison: Comparison) -> Cases {
    let constraints = match comparison {
        Comparison::Less => vec![difference.at_most(-1)],
        Comparison::AtMost => vec![difference.at_most(0)],
        Comparison::Equal => vec![difference.equals(&Linear::default())],
        Comparison::Unequal => vec![difference.at_most(-1), difference.at_least(1)],
        Comparison::AtLeast => vec![difference.at_least(0)],
        Comparison::Greater => vec![difference.at_least(1)],
    };
    constraints
        .into_iter()
        .map(|constraint| vec![constraint])
        .collect()
}

/// Linear bounds on the result `r` of a function.
fn bounds(name: &str, operands: &[Linear], r: &Linear) -> Option<Cases> {
    let above = |high: &Linear, low: &Linear| high.minus(low).at_least(0);
    let divisor = operands.get(1).and_then(Linear::as_constant);
    let divisor = divisor.filter(|&divisor| *divisor > IBig::ZERO);
    Some(match (name, operands, divisor) {
        ("abs", [x], _) => vec![
            vec![x.at_least(0), r.equals(x)],
            vec![x.at_most(-1), r.equals(&x.times(-1))],
        ],
        ("min", [x, y], _) => vec![
            vec![above(y, x), r.equals(x)],
            vec![above(x, y), r.equals(y)],
        ],
        ("max", [x, y], _) => vec![
            vec![above(x, y), r.equals(x)],
            vec![above(y, x), r.equals(y)],
        ],
        ("*", [x, y], _) if x == y => {
            vec![vec![
                above(r, x),
                above(r, &x.times(-1)),
                above(r, &x.times(3).plus(-2)),
            ]]
        }
        ("*", [x, y], _) => {
            let least = x.times(2).plus_times(2, y).plus(-4);
            let one = Linear::constant(1);
            vec![
                vec![x.at_least(2), y.at_least(2), above(r, &least)],
                vec![x.equals(&one), r.equals(y)],
                vec![x.at_least(2), y.equals(&one), r.equals(x)],
                vec![x.at_most(0)],
                vec![x.at_least(2), y.at_most(0), r.at_most(0)],
            ]
        }
        ("mod", [_, y], _) => vec![
            vec![r.at_least(0), y.minus(r).at_least(1)],
            vec![r.at_most(0), y.minus(r).at_most(-1)],
        ],
        ("rem", [x, y], _) => vec![
            vec![x.at_least(0), r.at_least(0), y.minus(r).at_least(1)],
            vec![
                x.at_most(-1),
                r.at_most(0),
                y.clone().plus_times(1, r).at_least(1),
            ],
            vec![y.at_most(-1)],
        ],
        ("div", [x, _], Some(divisor)) => vec![floored(x, divisor, r)],
        (">>", [x, _], Some(shift)) if shift.is_one() => vec![floored(x, &2.into(), r)],
        ("//", [x, _], Some(divisor)) => vec![
            [floored(x, divisor, r), vec![x.at_least(0)]].concat(),
            [
                floored(&x.times(-1), divisor, &r.times(-1)),
                vec![x.at_most(-1)],
            ]
            .concat(),
        ],
        ("//" | "div", [x, y], _) => vec![
            vec![
                y.at_least(2),
                x.at_least(0),
                r.at_least(0),
                above(x, &r.times(2)),
            ],
            vec![y.at_least(2), x.at_most(-1), r.at_most(0), above(r, x)],
            vec![y.equals(&Linear::constant(1)), r.equals(x)],
            vec![y.at_most(-1)],
        ],
        _ => return None,
    })
}

/// That `quotient` is `dividend / divisor` rounded down.
fn floored(dividend: &Linear, divisor: &IBig, quotient: &Linear) -> Vec<Constraint> {
    let remainder = dividend.minus(&quotient.times(divisor.clone()));
    vec![remainder.at_least(0), remainder.at_most(divisor - 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every function's true result lies in one of the cases that are claimed for it.
    #[test]
    fn bounds_hold_for_small_integers() {
        let floor = |x: i64, y: i64| (x as f64 / y as f64).floor() as i64;
        for (x, y) in (-7_i64..8).flat_map(|x| (-7..8).map(move |y| (x, y))) {
            let mut results = vec![
                ("min", x.min(y)),
                ("max", x.max(y)),
                ("*", x * y),
                ("abs", x.abs()),
            ];
            if y != 0 {
                results.extend([
                    ("//", x / y),
                    ("rem", x % y),
                    ("div", floor(x, y)),
                    ("mod", x - y * floor(x, y)),
                ]);
            }
            results.extend((y == 1).then_some((">>", x >> 1)));
            for (name, result) in results {
                let unknown = Linear::unknown(Norm::Value, 0);
                let holds = |it: &Constraint| {
                    let factor = it.linear.terms().map(|(_, factor)| factor).sum::<IBig>();
                    let value = Linear::constant(factor * y + &it.linear.constant);
                    Constraint::new(value, it.is_equation).truth() == Some(true)
                };
                for second in [Linear::constant(y), unknown] {
                    let operands = [Linear::constant(x), second];
                    let operands = &operands[..if name == "abs" { 1 } else { 2 }];
                    let cases = bounds(name, operands, &Linear::constant(result));
                    assert!(
                        cases.is_none_or(|cases| cases.iter().any(|case| case.iter().all(holds))),
                        "{x} {name} {y}"
                    );
                }
            }
        }
    }
}
