//! The recorded database: terms kept in order under keys.

use std::collections::{BTreeMap, BTreeSet};

use super::Globals;
use crate::machine::{Builtin, Cell, Domain, Machine, Object, Result, Stored, builtins};
use crate::term::{Indicator, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Records Term first under Key.
    "recorda(+Key, @Term) is changes det" => |m, a| record(m, a, -1);
    /// As recorda/2, and gives a reference to the record.
    "recorda(+Key, @Term, -Reference) is changes det" => |m, a| record(m, a, -1);
    /// Records Term last under Key.
    "recordz(+Key, @Term) is changes det" => |m, a| record(m, a, 1);
    /// As recordz/2, and gives a reference to the record.
    "recordz(+Key, @Term, -Reference) is changes det" => |m, a| record(m, a, 1);
    // Its solutions include those recorded meanwhile, so they need not end.
    /// Term is recorded under Key.
    generator "recorded(?Key, ?Term) is reads" => recorded;
    /// As recorded/2, with a reference to the record.
    generator "recorded(?Key, ?Term, ?Reference) is reads" => recorded;
    /// Removes a record, or a clause of a dynamic predicate.
    "erase(+Reference) is edits det" => |m, a| {
        if m.erase_referred(a[0])? {
            return Ok(true);
        }
        let place = expect_place(m, a[0])?;
        let records = &mut m.state::<Globals>().records;
        let Some((key, term)) = records.terms.remove(&place) else {
            return Err(m.existence_error(Object::Record, a[0]));
        };
        records.by_key.remove(&(key, place));
        records.bytes -= size(&term);
        Ok(true)
    };
};

/// Of a compound term, only the name and arity count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Integer(i64),
    Functor(Indicator),
}

impl Key {
    pub fn expect(m: &mut Machine, term: Cell) -> Result<Key> {
        let key = m
            .terms()
            .indicator(term)
            .map(Key::Functor)
            .or(m.terms().as_int(term).map(Key::Integer));
        key.ok_or_else(|| {
            if m.terms().is_var(term) {
                m.instantiation_error()
            } else {
                m.domain_error(Domain::Key, term)
            }
        })
    }
}

/// Each record has a place, which orders it among the others and serves as its reference.
#[derive(Clone, Default)]
pub struct Records {
    terms: BTreeMap<i64, (Key, Stored)>,
    by_key: BTreeSet<(Key, i64)>,
    made: i64,
    bytes: usize,
}

impl Records {
    fn first_from(&self, key: Option<Key>, place: i64) -> Option<i64> {
        match key {
            Some(key) => self
                .by_key
                .range((key, place)..=(key, i64::MAX))
                .next()
                .map(|&(_, place)| place),
            None => self.terms.range(place..).next().map(|(&place, _)| place),
        }
    }
}

/// About what it costs to keep a term under a key.
pub fn size(term: &Stored) -> usize {
    size_of_val(term.cells()) + 2 * size_of::<(i64, Key, Stored)>()
}

fn reference(m: &mut Machine, args: &[Cell], place: i64) -> bool {
    let reference = m.new_compound(atom!("$record"), &[Cell::small(place)]);
    args.get(2).is_none_or(|&wanted| m.unify(wanted, reference))
}

fn expect_place(m: &mut Machine, reference: Cell) -> Result<i64> {
    match m.terms().split(reference, atom!("$record")) {
        Some([place]) => m.expect_int(place),
        None if m.terms().is_var(reference) => Err(m.instantiation_error()),
        None => Err(m.existence_error(Object::Record, reference)),
    }
}

/// `side` is -1 for the front and 1 for the back.
fn record(m: &mut Machine, args: &[Cell], side: i64) -> Result<bool> {
    let (key, term) = (Key::expect(m, args[0])?, m.store(&[args[1]]));
    let bytes = m.state::<Globals>().records.bytes + size(&term);
    m.hold(bytes)?;
    let records = &mut m.state::<Globals>().records;
    (records.made, records.bytes) = (records.made + 1, bytes);
    let place = side * records.made;
    records.terms.insert(place, (key, term));
    records.by_key.insert((key, place));
    Ok(reference(m, args, place))
}

fn recorded(m: &mut Machine, args: &[Cell], state: Option<Cell>) -> Result<bool> {
    let key = if m.terms().is_var(args[0]) {
        None
    } else {
        Some(Key::expect(m, args[0])?)
    };
    let referred = args
        .get(2)
        .filter(|&&reference| !m.terms().is_var(reference));
    let from = match referred {
        Some(&reference) => expect_place(m, reference)?,
        None => state.and_then(Cell::as_small).unwrap_or(i64::MIN),
    };
    let records = &m.state::<Globals>().records;
    let Some(place) = records.first_from(key, from) else {
        return Ok(false);
    };
    let (own_key, term) = records.terms[&place].clone();
    if let Some(next) = records
        .first_from(key, place + 1)
        .filter(|_| referred.is_none())
    {
        m.retry_with(Cell::small(next));
    }
    let own_key = match own_key {
        Key::Integer(value) => m.new_int(value),
        Key::Functor(functor) => m.new_skeleton(functor),
    };
    let term = m.restore(&term);
    Ok(m.unify(args[0], own_key) && m.unify(args[1], term) && reference(m, args, place))
}
