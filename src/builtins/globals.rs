//! Global variables and counters.
//!
//! A value that survives backtracking is kept off the heap, with a stamp. On the heap are two lists
//! of entries `global(Name, Value, Stamp)`, and an entry counts only while its stamp is that of the
//! stored value. One holds the values of `b_setval/2`. The other, which backtracking leaves alone,
//! holds the compound values that this query has fetched, so that `nb_setarg/3` can change them.

use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::records::{Key, Records, size};
use crate::machine::{Builtin, Cell, Machine, Object, Result, Stored, builtins};
use crate::term::{Atom, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Gives the global variable Name a copy of Value. Backtracking does not undo it.
    "nb_setval(+Name, @Value) is changes det" => |m, a| {
        let name = m.expect_atom(a[0])?;
        set(m, name, a[1])
    };
    /// Gives the global variable Name this Value, until backtracking.
    "b_setval(+Name, ?Value) is changes det" => |m, a| {
        let name = m.expect_atom(a[0])?;
        remember(m, name, a[1]);
        Ok(true)
    };
    /// Value is that of the global variable Name.
    "nb_getval(+Name, ?Value) is reads det" => get;
    /// The same as nb_getval/2.
    "b_getval(+Name, ?Value) is reads det" => get;
    /// As nb_getval/2, but fails if Name has no value.
    "nb_current(+Name, ?Value) is reads det" =>
        |m, a| Ok(fetch(m, a[0])?.is_some_and(|value| m.unify(a[1], value)));
    /// Takes away the value that nb_setval/2 gave to Name.
    "nb_delete(+Name) is changes det" => |m, a| {
        let name = m.expect_atom(a[0])?;
        let removed = m.state::<Globals>().values.remove(&name);
        account(m, 0, removed.map(|(value, _)| value))
    };
    /// Value is that of the counter Key, which starts at 0.
    "get_flag(+Key, ?Value) is reads det" => |m, a| {
        let value = counter(m, a[0])?;
        Ok(m.unify(a[1], value))
    };
    /// Gives the counter Key this Value.
    "set_flag(+Key, +Value) is changes det" => |m, a| {
        let (key, value) = (Key::expect(m, a[0])?, m.store(&[a[1]]));
        let added = size(&value);
        let replaced = m.state::<Globals>().counters.insert(key, value);
        account(m, added, replaced)
    };
};

/// All that a program can store outside its predicates.
#[derive(Clone, Default)]
pub struct Globals {
    values: FxHashMap<Atom, (Stored, i64)>,
    stamp: i64,
    counters: FxHashMap<Key, Stored>,
    pub(super) records: Records,
    /// The Prolog flags that it has made.
    pub(super) flags: Vec<(Atom, Stored)>,
    pub environment: Environment,
    /// What the values and the counters take.
    bytes: usize,
}

impl Globals {
    /// What `nb_getval/2` would give.
    pub fn value(machine: &mut Machine, name: Atom) -> Option<Cell> {
        fetch(machine, name.into()).ok()?
    }

    /// What `get_flag/2` would give.
    pub fn counter(machine: &mut Machine, name: Atom) -> Option<Cell> {
        counter(machine, name.into()).ok()
    }
}

fn counter(m: &mut Machine, key: Cell) -> Result<Cell> {
    let key = Key::expect(m, key)?;
    let value = m.state::<Globals>().counters.get(&key).cloned();
    Ok(value.map_or(Cell::small(0), |value| m.restore(&value)))
}

/// Notes that a value has taken the place of another. Only growth can overflow.
fn account(m: &mut Machine, added: usize, replaced: Option<Stored>) -> Result<bool> {
    let (globals, freed) = (m.state::<Globals>(), replaced.as_ref().map_or(0, size));
    globals.bytes = globals.bytes + added - freed;
    let held = if added > freed { globals.bytes } else { 0 };
    m.hold(held).and(Ok(true))
}

fn set(m: &mut Machine, name: Atom, value: Cell) -> Result<bool> {
    let value = m.store(&[value]);
    let (added, globals) = (size(&value), m.state::<Globals>());
    globals.stamp += 1;
    let replaced = globals.values.insert(name, (value, globals.stamp));
    account(m, added, replaced.map(|(value, _)| value))
}

fn stamp(m: &mut Machine, name: Atom) -> Cell {
    Cell::small(
        m.state::<Globals>()
            .values
            .get(&name)
            .map_or(0, |&(_, stamp)| stamp),
    )
}

fn entry(m: &Machine, mut entries: Cell, name: Atom) -> Option<Cell> {
    loop {
        let [entry, rest] = m.terms().split(entries, Atom::DOT)?;
        if m.terms().args(entry)[0] == name.into() {
            return Some(entry);
        }
        entries = rest;
    }
}

fn with_entry(m: &mut Machine, entries: Cell, parts: [Cell; 3]) -> Cell {
    let entry = m.new_compound(atom!("global"), &parts);
    m.new_partial_list([entry], entries)
}

fn remember(m: &mut Machine, name: Atom, value: Cell) {
    let stamp = stamp(m, name);
    if let Some(entry) = entry(m, m.globals(), name) {
        m.set_private_arg(entry, 1, value);
        m.set_private_arg(entry, 2, stamp);
    } else {
        let entries = with_entry(m, m.globals(), [name.into(), value, stamp]);
        m.set_globals(entries);
    }
}

fn fetch(m: &mut Machine, name: Cell) -> Result<Option<Cell>> {
    let name = m.expect_atom(name)?;
    let stored = m.state::<Globals>().values.get(&name);
    let (root, stamp) = stored.map_or((None, 0), |(value, stamp)| (Some(value.root(0)), *stamp));
    let current = |entries| match *m.terms().args(entry(m, entries, name)?) {
        [_, value, own] if own == Cell::small(stamp) => Some(value),
        _ => None,
    };
    let ready = current(m.globals())
        .or(root.filter(|root| root.is_constant()))
        .or_else(|| current(m.lasting()));
    Ok(ready.or_else(|| bring_to_heap(m, name)))
}

fn bring_to_heap(m: &mut Machine, name: Atom) -> Option<Cell> {
    let (stored, stamp) = m.state::<Globals>().values.get(&name)?.clone();
    let (value, stamp) = (m.restore(&stored), Cell::small(stamp));
    if m.terms().args(value).is_empty() && !m.terms().is_var(value) {
        return Some(value);
    }
    if let Some(entry) = entry(m, m.lasting(), name) {
        m.set_arg_for_good(entry, 1, value);
        m.set_arg_for_good(entry, 2, stamp);
    } else {
        let entries = with_entry(m, m.lasting(), [name.into(), value, stamp]);
        m.set_lasting(entries, take_off_heap);
    }
    Some(value)
}

fn take_off_heap(m: &mut Machine) {
    for entry in m.terms().list(m.lasting()).0 {
        if let &[name, value, own] = m.terms().args(entry)
            && let Some(name) = m.terms().as_atom(name)
            && own == stamp(m, name)
        {
            // The value is stored even when it is over the limit, and no query is left to tell.
            let _ = set(m, name, value);
        }
    }
}

fn get(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let value = fetch(m, args[0])?.ok_or_else(|| m.existence_error(Object::Variable, args[0]))?;
    Ok(m.unify(args[1], value))
}
