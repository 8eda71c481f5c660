//! What the provers share of the meaning of `#=` and the other comparisons of `library(clpfd)`.
//!
//! Where every operand is known, such a constraint is the plain comparison. An equation with one
//! unbound summand is `is/2`, once it is solved for that. Any other may be left waiting.

use crate::arrange::Arrange;
use crate::term::Atom;

/// A larger constraint is not read.
const MAX_PARTS: usize = 200;

/// The plain comparison that a constraint is on integers.
pub fn plain_name(constraint: &str) -> Option<&'static str> {
    Some(match constraint {
        "#=" => "=:=",
        "#\\=" => "=\\=",
        "#<" => "<",
        "#=<" => "=<",
        "#>" => ">",
        "#>=" => ">=",
        _ => return None,
    })
}

/// What a prover knows of a part of a constraint.
pub enum Part<T> {
    /// A variable with no constraint.
    Unbound,
    /// Ground. Whether it has the value of an integer is for the prover to find out.
    Known,
    Function(Atom, Vec<T>),
    Other,
}

/// A constraint that is decided at once.
pub struct Decided<T> {
    comparison: &'static str,
    sides: [T; 2],
    /// The variable that it binds.
    pub unknown: Option<T>,
    /// Its value is the sum of these, of which those with `true` are subtracted.
    summands: Vec<(bool, T)>,
}

impl<T: Copy> Decided<T> {
    /// `None` if the goal is no constraint, or may be left waiting.
    pub fn read(name: &str, sides: [T; 2], mut part: impl FnMut(T) -> Part<T>) -> Option<Self> {
        let comparison = plain_name(name)?;
        // A summand of the left side less the right has a sign, and what lies deeper has none.
        let mut pending = vec![(Some(true), sides[1]), (Some(false), sides[0])];
        let (mut unknown, mut summands) = (None, Vec::new());
        for _ in 0..MAX_PARTS {
            let Some((is_negative, term)) = pending.pop() else {
                let is_turned = unknown.is_some_and(|it: (bool, T)| !it.0);
                (summands.iter_mut()).for_each(|it: &mut (bool, T)| it.0 ^= is_turned);
                summands.arrange_by_key(|it| it.0);
                return Some(Decided {
                    comparison,
                    sides,
                    unknown: unknown.map(|it| it.1),
                    summands,
                });
            };
            match part(term) {
                Part::Unbound if unknown.is_none() && name == "#=" => {
                    unknown = Some((is_negative?, term))
                }
                Part::Known => summands.extend(is_negative.map(|it| (it, term))),
                Part::Function(function, args) => {
                    let opposite = is_negative.map(|it| !it);
                    match (function, &args[..]) {
                        (Atom::PLUS, &[a, b]) => {
                            pending.extend([(is_negative, b), (is_negative, a)])
                        }
                        (Atom::MINUS, &[a, b]) => pending.extend([(opposite, b), (is_negative, a)]),
                        (Atom::MINUS, &[a]) => pending.push((opposite, a)),
                        _ => {
                            summands.extend(is_negative.map(|it| (it, term)));
                            pending.extend(args.iter().map(|&it| (None, it)));
                        }
                    }
                }
                Part::Unbound | Part::Other => return None,
            }
        }
        None
    }

    /// The name and the arguments of the plain goal that does the same on integers.
    pub fn as_arithmetic(
        &self,
        mut compound: impl FnMut(Atom, &[T]) -> T,
    ) -> (&'static str, [T; 2]) {
        let value = self.unknown.and_then(|_| {
            (self.summands.iter()).fold(None, |sum, &(is_negative, term)| {
                Some(match (sum, is_negative) {
                    (None, false) => term,
                    (None, true) => compound(Atom::MINUS, &[term]),
                    (Some(sum), false) => compound(Atom::PLUS, &[sum, term]),
                    (Some(sum), true) => compound(Atom::MINUS, &[sum, term]),
                })
            })
        });
        match self.unknown.zip(value) {
            Some((unknown, value)) => ("is", [unknown, value]),
            None => (self.comparison, self.sides),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use crate::analysis::{Budget, Method, Problem, Query, Strategy, analyze};
    use crate::program::load_text;

    #[test]
    fn programs_with_constraints_get_their_verdicts() {
        let text = include_str!("constraints.pl");
        let (program, operators) = (load_text(text), Default::default());
        let problem = Problem { program, operators };
        for case in text.lines().filter_map(|it| it.strip_prefix("%? ")) {
            let (mode, wanted) = case.split_once(' ').unwrap();
            let query = Query::parse(mode, &problem.operators).unwrap();
            let found = |method, budget: Budget| {
                let strategy = Strategy {
                    method,
                    ..Strategy::default()
                };
                analyze(&problem, &query, strategy, &budget).outcome.name()
            };
            // The time limit only shortens the search for a proof that there must not be.
            let brief = || Budget::default().at_most(Duration::from_millis(100));
            match (wanted.strip_prefix("not "), wanted) {
                (Some(refused), _) => assert_ne!(found(Method::Auto, brief()), refused, "{mode}"),
                (_, "terminating" | "non-terminating") => {
                    assert_eq!(found(Method::Auto, Budget::default()), wanted, "{mode}")
                }
                _ => {
                    assert_eq!(found(Method::Prove, brief()), "unknown", "{mode}");
                    assert_eq!(found(Method::Predict, Budget::default()), wanted, "{mode}");
                }
            }
        }
    }
}
