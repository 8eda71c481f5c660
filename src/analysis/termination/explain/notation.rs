//! Measures and constraints as words and formulas.

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::analysis::termination::measure::{Constraint, Dimension, Linear, Norm};
use crate::syntax::letter_name;
use crate::term::Term;

pub fn name(var: u32) -> String {
    letter_name(var.into())
}

/// Leaves out the constant, unless it is what the measure counts up to.
pub fn plainest(measure: &Linear) -> Linear {
    match measure.terms().all(|(_, factor)| *factor < IBig::ZERO) {
        true => measure.clone(),
        false => measure.clone().plus(-&measure.constant),
    }
}

/// "the length of argument 1", if the measure is as simple as that.
pub fn in_words(measure: &Linear, goal: Term) -> Option<String> {
    let [(Dimension { norm, var }, factor)] = measure.terms().collect::<Vec<_>>()[..] else {
        return None;
    };
    let position = goal.args().position(|arg| arg.as_var() == Some(var))?;
    (*factor > IBig::ZERO).then(|| format!("the {} of argument {}", norm_name(norm), position + 1))
}

fn norm_name(norm: Norm) -> String {
    match norm {
        Norm::LENGTH => "length".into(),
        Norm::Size => "size".into(),
        Norm::Value => "value".into(),
        Norm::Spine => "spine".into(),
        Norm::Chain(functor, index) => format!("depth[{functor}, {}]", index + 1),
        Norm::Leaning(..) => "weight".into(),
        Norm::Position(_) => "position".into(),
        Norm::Count(functor) => format!("count[{functor}]"),
    }
}

/// What a norm means, unless its name says so.
pub fn gloss(norm: Norm) -> Option<String> {
    let meaning = match norm {
        Norm::LENGTH | Norm::Size | Norm::Value | Norm::Count(_) => return None,
        Norm::Spine => "the size without the elements".into(),
        Norm::Chain(functor, index) => format!(
            "how often {functor} repeats down its argument {}",
            index + 1
        ),
        Norm::Leaning(functor, index) => format!(
            "the size with argument {} of each {functor} counted twice",
            index + 1
        ),
        Norm::Position(_) => "a constant's place in an order that the facts follow".into(),
    };
    Some(format!("here {} is {meaning}", norm_name(norm)))
}

/// `2*size(A) + B - C`
pub fn formula(linear: &Linear) -> String {
    let (gains, losses) = (side(linear, 1), side(linear, -1));
    match (gains.is_empty(), losses.is_empty()) {
        (_, true) => gains.join(" + "),
        (true, _) => format!("-{}", losses.join(" - ")),
        _ => format!("{} - {}", gains.join(" + "), losses.join(" - ")),
    }
}

pub fn comparison(constraint: &Constraint) -> String {
    let is_strict = !constraint.is_equation && constraint.linear.constant == IBig::NEG_ONE;
    let linear = constraint.linear.clone().plus(u8::from(is_strict));
    let mut sides = [1, -1].map(|sign| side(&linear, sign));
    if constraint.is_equation && sides[0].len() > sides[1].len() && !sides[1].is_empty() {
        sides.reverse();
    }
    let [left, right] = sides.map(|terms| {
        if terms.is_empty() {
            "0".into()
        } else {
            terms.join(" + ")
        }
    });
    let operator = if constraint.is_equation {
        "="
    } else if is_strict {
        ">"
    } else {
        ">="
    };
    format!("{left} {operator} {right}")
}

/// The terms that have this sign, written without it.
fn side(linear: &Linear, sign: i8) -> Vec<String> {
    let has_sign = |value: &IBig| value.signum() == sign.into();
    let term = |(Dimension { norm, var }, factor): (Dimension, &IBig)| {
        let unknown = match norm {
            Norm::Value => name(var),
            _ => format!("{}({})", norm_name(norm), name(var)),
        };
        if factor.abs().is_one() {
            unknown
        } else {
            format!("{}*{unknown}", factor.abs())
        }
    };
    let constant = has_sign(&linear.constant).then(|| (&linear.constant).abs().to_string());
    linear
        .terms()
        .filter(|it| has_sign(it.1))
        .map(term)
        .chain(constant)
        .collect()
}
