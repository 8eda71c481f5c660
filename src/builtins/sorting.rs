//! Sorting in the standard order of terms.

use crate::machine::{Builtin, Cell, Domain, Machine, Object, Result, Type, builtins};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Sorted is List in the standard order, without duplicates.
    "sort(+List, ?Sorted) is pure sensitive det iso" =>
        |m, a| sort(m, a[0], a[1], Order { unique: true, ..ASCENDING }, |_, item| Ok(item));
    /// Sorted is List in the standard order, with its duplicates.
    "msort(+List, ?Sorted) is pure sensitive det" => |m, a| sort(m, a[0], a[1], ASCENDING, |_, item| Ok(item));
    /// Sorts pairs Key-Value by key. Equal keys keep their order.
    "keysort(+Pairs, ?Sorted) is pure sensitive det iso" => |m, a| {
        for item in m.terms().list(a[1]).0 {
            if !m.terms().is_var(item) {
                key_of_pair(m, item)?;
            }
        }
        sort(m, a[0], a[1], ASCENDING, key_of_pair)
    };
    /// Sorts List by argument Key, by a list of such numbers that leads deeper, or by whole terms if Key is 0. The
    /// Order @< or @> drops equal keys; @=< or @>= keeps them.
    "sort(+Key, +Order, +List, ?Sorted) is pure sensitive det" => sort_on_argument;
};

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    /// Whether only the first item with each key is kept.
    unique: bool,
}

const ASCENDING: Order = Order {
    descending: false,
    unique: false,
};

/// A key and its item.
type Keyed = (Cell, Cell);

fn key_of_pair(m: &mut Machine, pair: Cell) -> Result<Cell> {
    let parts = m.terms().split(pair, Atom::MINUS);
    parts
        .map(|[key, _]| key)
        .ok_or_else(|| m.expected(Type::Pair, pair))
}

fn sort_on_argument(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let path = match m.terms().split::<2>(args[0], Atom::DOT) {
        Some(_) => m.expect_list(args[0])?,
        None => vec![args[0]],
    };
    let path = (path.into_iter().map(|step| m.expect_count(step))).collect::<Result<Vec<_>>>()?;
    let (descending, unique) = match m.expect_atom(args[1])?.as_str() {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(m.domain_error(Domain::Order, args[1])),
    };
    let part = |m: &mut Machine, item, position| match m.terms().args(item) {
        _ if position == 0 => Ok(item),
        [] => Err(m.expected(Type::Compound, item)),
        own => (own.get(position - 1_usize).copied())
            .ok_or_else(|| m.existence_error(Object::Argument, item)),
    };
    let key = |m: &mut Machine, item| {
        path.iter()
            .try_fold(item, |item, &step| part(m, item, step))
    };
    sort(m, args[2], args[3], Order { descending, unique }, key)
}

fn sort(
    m: &mut Machine,
    list: Cell,
    result: Cell,
    order: Order,
    key: impl Fn(&mut Machine, Cell) -> Result<Cell>,
) -> Result<bool> {
    let items = m.expect_list(list)?;
    m.expect_partial_list(result)?;
    let mut keyed = Vec::with_capacity(items.len());
    for item in items {
        let key = key(m, item)?;
        keyed.push((m.deref(key), item));
        m.work(1)?;
    }
    if order.descending {
        keyed.reverse();
    }
    sort_by_key(m, &mut keyed)?;
    if order.descending {
        keyed.reverse();
    }
    if order.unique {
        keyed.dedup_by(|later, earlier| m.identical(later.0, earlier.0));
    }
    m.reserve(2 * keyed.len())?;
    let sorted = m.new_list(keyed.into_iter().map(|(_, item)| item));
    Ok(m.unify(result, sorted))
}

/// A stable sort, for dereferenced keys.
pub fn sort_by_key(m: &mut Machine, items: &mut [Keyed]) -> Result<()> {
    merge_sort(m, items, &mut Vec::new())
}

/// The standard library's sorts cannot be interrupted, and may panic on cyclic terms, whose order is
/// not total. So they get only short runs of small integers.
fn merge_sort(m: &mut Machine, items: &mut [Keyed], left: &mut Vec<Keyed>) -> Result<()> {
    if items.len() <= 1 << 17 && items.iter().all(|(key, _)| key.as_small().is_some()) {
        items.sort_by_key(|(key, _)| key.as_small());
        return m.work(items.len());
    }
    if items.len() <= 6 {
        for next in 1..items.len() {
            let mut place = next;
            while place > 0 && m.compare(items[place].0, items[place - 1].0).is_lt() {
                items.swap(place, place - 1);
                place -= 1;
            }
        }
        return m.work(items.len());
    }
    let middle = items.len() / 2;
    merge_sort(m, &mut items[..middle], left)?;
    merge_sort(m, &mut items[middle..], left)?;
    if m.compare(items[middle - 1].0, items[middle].0).is_le() {
        return Ok(());
    }
    left.clear();
    left.extend_from_slice(&items[..middle]);
    let (mut place, mut right) = (0, middle);
    for &item in left.iter() {
        while right < items.len() && m.compare(items[right].0, item.0).is_lt() {
            items[place] = items[right];
            (place, right) = (place + 1, right + 1);
        }
        items[place] = item;
        place += 1;
        m.work(1)?;
    }
    Ok(())
}
