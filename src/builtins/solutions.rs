//! The primitives behind `bagof/3`, `setof/3` and `distinct/2`, which are in `lib/solutions.pl`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sorting::sort_by_key;
use crate::machine::{Builtin, Cell, Machine, Result, Type, builtins};
use crate::term::{Atom, FlatTerm, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    "$free_variables(@Template, +Goal, -Plain, -Witness) is pure meta det" => free_variables;
    "$group_by_witness(+Pairs, -Groups) is pure meta det" => group;
    "$must_be_partial_list(@List) is pure passes moded" => |m, a| m.expect_partial_list(a[0]).and(Ok(true));
    "$new_set(-Set) is changes det" => |m, a| {
        let sets = m.state::<Sets>();
        sets.made += 1;
        let set = Cell::small(sets.made);
        Ok(m.unify(a[0], set))
    };
    "$add_new(+Set, @Term) is changes det" => |m, a| {
        let term = m.snapshot(a[1])?.term;
        let size = size_of_val(term.symbols()) + size_of::<FlatTerm>();
        let (members, bytes) = m.state::<Sets>().open.entry(a[0]).or_default();
        let is_new = members.insert(term);
        *bytes += if is_new { size } else { 0 };
        let bytes = *bytes;
        m.hold(bytes).and(Ok(is_new))
    };
    "$drop_set(+Set) is changes det" => |m, a| {
        m.state::<Sets>().open.remove(&a[0]);
        Ok(true)
    };
};

/// Sets of terms up to variance, which backtracking does not change, each with its size in bytes.
#[derive(Default)]
struct Sets {
    open: FxHashMap<Cell, (FxHashSet<FlatTerm>, usize)>,
    made: i64,
}

/// Strips `Variables^` from a goal. The witness holds the variables that neither they nor the
/// template bind (ISO 7.1.1.4), and is an atom if there are none.
fn free_variables(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (mut bound, mut goal) = (vec![args[0]], args[1]);
    while let (plain, module) = m.strip_module(goal)
        && let Some([variables, inner]) = m.terms().split(plain, atom!("^"))
    {
        bound.push(variables);
        goal = module.map_or(inner, |it| m.new_compound(Atom::COLON, &[it.into(), inner]));
        if bound.len() == 1 << 10 && m.is_cyclic(goal) {
            return Err(m.type_error(Type::AcyclicTerm, goal));
        }
    }
    m.expect_callable(goal)?;
    let bound = m.new_list(bound);
    let bound: FxHashSet<Cell> = m.term_variables(bound).into_iter().collect();
    let mut free = m.term_variables(goal);
    free.retain(|variable| !bound.contains(variable));
    let witness = m.new_compound(atom!("v"), &free);
    Ok(m.unify(args[2], goal) && m.unify(args[3], witness))
}

/// From pairs `Witness-Instance` to sorted pairs `Witness-Instances`.
fn group(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (mut pairs, mut shared) = (Vec::new(), Vec::new());
    for pair in m.expect_list(args[0])? {
        let [witness, instance] = m
            .terms()
            .split(pair, Atom::MINUS)
            .ok_or_else(|| m.expected(Type::Pair, pair))?;
        // With their variables shared by position, witnesses that are variants become identical.
        for (position, variable) in m.term_variables(witness).into_iter().enumerate() {
            match shared.get(position) {
                Some(&earlier) => drop(m.unify(variable, earlier)),
                None => shared.push(variable),
            }
        }
        pairs.push((m.deref(witness), instance));
    }
    sort_by_key(m, &mut pairs)?;
    let runs: Vec<_> = pairs.chunk_by(|a, b| m.identical(a.0, b.0)).collect();
    let mut groups = Vec::new();
    for run in runs {
        let instances = m.new_list(run.iter().map(|&(_, instance)| instance));
        groups.push(m.new_compound(Atom::MINUS, &[run[0].0, instances]));
    }
    let groups = m.new_list(groups);
    Ok(m.unify(args[1], groups))
}
