//! Evaluation, comparison of values, and counting.

use std::cmp::Ordering;

use crate::machine::{Builtin, Cell, Machine, Result, Type, View, builtins};
use crate::term::Number;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Value is the number that Expression evaluates to.
    "is(?Value, +Expression) is pure moded det grounds evaluates iso" => |m, a| {
        let value = m.evaluate(a[1])?;
        let value = m.new_number(&value);
        Ok(m.unify(a[0], value))
    };
    /// True if A and B evaluate to equal numbers.
    "=:=(+A, +B) is test moded grounds evaluates iso" => |m, a| compare(m, a, Ordering::is_eq);
    /// True if A and B evaluate to different numbers.
    "=\\=(+A, +B) is test moded grounds evaluates iso" => |m, a| Ok(!compare(m, a, Ordering::is_eq)?);
    /// True if A evaluates to less than B.
    "<(+A, +B) is test moded grounds evaluates iso" => |m, a| compare(m, a, Ordering::is_lt);
    /// True if A evaluates to no more than B.
    "=<(+A, +B) is test moded grounds evaluates iso" => |m, a| compare(m, a, Ordering::is_le);
    /// True if A evaluates to more than B.
    ">(+A, +B) is test moded grounds evaluates iso" => |m, a| compare(m, a, Ordering::is_gt);
    /// True if A evaluates to no less than B.
    ">=(+A, +B) is test moded grounds evaluates iso" => |m, a| compare(m, a, Ordering::is_ge);
    /// Value is an integer from Low to High, which may be inf.
    generator "between(+Low, +High, ?Value) is pure moded endless(Value) grounds" => between;
};

fn compare(m: &mut Machine, args: &[Cell], holds: fn(Ordering) -> bool) -> Result<bool> {
    Ok(m.compare_values(args[0], args[1])?.is_some_and(holds))
}

fn between(m: &mut Machine, args: &[Cell], next: Option<Cell>) -> Result<bool> {
    let (current, value) = (next.unwrap_or(args[0]), args[2]);
    if let (Some(low), Some(high), true) = (
        current.as_small(),
        args[1].as_small(),
        m.terms().is_var(value),
    ) {
        if low < high {
            m.retry_counting(Cell::small(low + 1));
        }
        return Ok(low <= high && m.unify(value, current));
    }
    let low = integer(m, current)?;
    let high = match m.terms().as_atom(args[1]).map(|name| name.as_str()) {
        Some("inf" | "infinite") => Number::Float(f64::MAX),
        _ => integer(m, args[1])?,
    };
    if !m.terms().is_var(value) {
        let value = integer(m, value)?;
        return Ok([low.compare(&value), value.compare(&high)]
            .iter()
            .all(|order| order.is_some_and(Ordering::is_le)));
    }
    match low.compare(&high) {
        Some(Ordering::Less) => {
            let following = match low {
                Number::Int(low) if low < i64::MAX => Number::Int(low + 1),
                _ => Number::from(low.to_big().unwrap_or_default() + 1),
            };
            let following = m.new_number(&following);
            m.retry_with(following);
        }
        Some(Ordering::Equal) => {}
        _ => return Ok(false),
    }
    Ok(m.unify(value, current))
}

#[inline]
fn integer(m: &mut Machine, cell: Cell) -> Result<Number> {
    match m.view(cell) {
        View::Number(number @ (Number::Int(_) | Number::Big(_))) => Ok(number),
        _ => Err(m.expected(Type::Integer, cell)),
    }
}
