//! Goals that wait: `dif/2`, `freeze/2` and `when/2`.
//!
//! Each is a term `waiting(Done, Goal)` in a list on every variable whose binding could decide it,
//! and is looked at afresh whenever one of them is bound.

use rustc_hash::FxHashSet;

use crate::machine::{
    Builtin, Cell, Domain, Floundering, Machine, Result, Solver, Type, View, builtins,
};
use crate::term::{Atom, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// A and B are different terms. Until that is decided, it waits.
    "dif(?A, ?B) is pure logical det constrains" => |m, a| post(m, atom!("dif"), a);
    /// Calls Goal as soon as Variable is bound.
    "freeze(@Variable, :Goal) is constrains" => |m, a| post(m, atom!("freeze"), a);
    /// Calls Goal as soon as Condition holds: nonvar(X), ground(X) or ?=(X, Y), joined by commas and semicolons.
    "when(+Condition, :Goal) is constrains" => |m, a| {
        check_condition(m, a[0])?;
        post(m, atom!("when"), a)
    };
};

pub static SOLVER: Solver = Solver {
    attribute: "$waiting",
    bound,
    goals,
    is_opaque: false,
};

/// A condition nested deeper is refused, since it is tested by recursion.
const DEEPEST: usize = 1000;

fn attribute() -> Atom {
    atom!("$waiting")
}

enum Status {
    /// For one of these variables.
    Waits(Vec<Cell>),
    Holds,
    Fails,
    Runs(Cell),
}

fn status(m: &mut Machine, goal: Cell) -> Status {
    let View::Compound(name, &[left, right]) = m.view(goal) else {
        return Status::Holds;
    };
    if name == atom!("dif") {
        return match m.unifier(left, right) {
            None => Status::Holds,
            Some(pairs) if pairs.is_empty() => Status::Fails,
            Some(pairs) => Status::Waits(variables(m, pairs)),
        };
    }
    let awaited = match name == atom!("freeze") {
        true => m.terms().is_var(left).then(|| vec![left]),
        false => awaited(m, left),
    };
    awaited.map_or(Status::Runs(right), Status::Waits)
}

fn variables(m: &mut Machine, pairs: Vec<[Cell; 2]>) -> Vec<Cell> {
    match pairs[..] {
        [[var, value]] if value.is_constant() => vec![var],
        _ => {
            let all = m.new_list(pairs.into_iter().flatten());
            m.term_variables(all)
        }
    }
}

/// The variables of which one must be bound before a condition can hold, unless it holds.
fn awaited(m: &mut Machine, condition: Cell) -> Option<Vec<Cell>> {
    let View::Compound(name, args) = m.view(condition) else {
        return None;
    };
    match (name.as_str(), args) {
        ("nonvar", &[term]) => m.terms().is_var(term).then(|| vec![term]),
        ("ground", &[term]) => m.first_variable(term).map(|var| vec![var]),
        ("?=", &[a, b]) => {
            let pairs = m.unifier(a, b).filter(|pairs| !pairs.is_empty())?;
            Some(variables(m, pairs))
        }
        (",", &[first, second]) => awaited(m, first).or_else(|| awaited(m, second)),
        (";", &[either, or]) => Some([awaited(m, either)?, awaited(m, or)?].concat()),
        _ => None,
    }
}

fn check_condition(m: &mut Machine, whole: Cell) -> Result<()> {
    let mut pending = vec![(whole, 0)];
    while let Some((condition, depth)) = pending.pop() {
        let Some(indicator) = m.terms().indicator(condition) else {
            return Err(m.expected(Type::Callable, condition));
        };
        match indicator.parts() {
            ("nonvar" | "ground", 1) | ("?=", 2) => {}
            ("," | ";", 2) if depth < DEEPEST => {
                pending.extend(m.terms().args(condition).iter().map(|&it| (it, depth + 1)))
            }
            _ => return Err(m.domain_error(Domain::WhenCondition, whole)),
        }
        m.work(1)?;
    }
    Ok(())
}

fn post(m: &mut Machine, name: Atom, args: &[Cell]) -> Result<bool> {
    let goal = m.new_compound(name, args);
    match status(m, goal) {
        Status::Waits(vars) => {
            let done = m.new_var();
            let waiter = m.new_compound(atom!("waiting"), &[done, goal]);
            vars.into_iter().for_each(|var| attach(m, var, waiter));
            Ok(true)
        }
        decided => Ok(conclude(m, decided)),
    }
}

fn conclude(m: &mut Machine, status: Status) -> bool {
    if let Status::Runs(mut goal) = status {
        if m.flags.floundering == Floundering::Delay
            && let Some([negated]) = m.terms().split(goal, Atom::NOT)
        {
            goal = m.new_compound(atom!("$sound_negation"), &[negated]);
            goal = m.in_library(goal);
        }
        m.schedule(goal);
    }
    !matches!(status, Status::Fails)
}

fn attach(m: &mut Machine, var: Cell, waiter: Cell) {
    let others = m.attribute(var, attribute()).unwrap_or(Cell::NIL);
    let all = m.new_partial_list([waiter], others);
    m.set_attribute(var, attribute(), Some(all));
}

/// Those in a list that still wait, oldest first.
fn waiters(m: &Machine, list: Cell) -> Vec<Cell> {
    let (mut all, _) = m.terms().list(list);
    m.charge(all.len() / 8);
    all.retain(|&waiter| m.terms().is_var(m.terms().args(waiter)[0]));
    all.reverse();
    all
}

fn waiters_on(m: &Machine, var: Cell) -> Vec<Cell> {
    waiters(m, m.attribute(var, attribute()).unwrap_or(Cell::NIL))
}

fn bound(m: &mut Machine, list: Cell, _: Cell) -> Result<bool> {
    for waiter in waiters(m, list) {
        let &[done, goal] = m.terms().args(waiter) else {
            continue;
        };
        // A variable may list it twice.
        if !m.terms().is_var(done) {
            continue;
        }
        match status(m, goal) {
            Status::Waits(vars) => {
                for var in vars {
                    if !waiters_on(m, var).contains(&waiter) {
                        attach(m, var, waiter);
                    }
                }
            }
            decided => {
                if !(conclude(m, decided) && m.unify(done, Cell::TRUE)) {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

fn goals(m: &mut Machine, vars: &[Cell], _: usize) -> Result<Vec<Cell>> {
    let (mut seen, mut goals) = (FxHashSet::default(), Vec::new());
    let all: Vec<_> = vars.iter().flat_map(|&var| waiters_on(m, var)).collect();
    for waiter in all.into_iter().filter(|&waiter| seen.insert(waiter)) {
        let goal = m.terms().args(waiter)[1];
        let goal = match m.terms().split(goal, atom!("dif")) {
            Some(sides) => difference(m, sides),
            None => Some(goal),
        };
        if let Some(goal) = goal
            && !goals
                .last()
                .is_some_and(|&last| m.identical(last, goal) && is_dif(m, goal))
        {
            goals.push(goal);
        }
    }
    Ok(goals)
}

fn is_dif(m: &Machine, goal: Cell) -> bool {
    m.terms().split::<2>(goal, atom!("dif")).is_some()
}

/// What is left of a `dif/2`.
fn difference(m: &mut Machine, [a, b]: [Cell; 2]) -> Option<Cell> {
    let pairs = m.unifier(a, b)?;
    let sides = match pairs[..] {
        _ if m.terms().is_var(a) => [a, b],
        [pair] => pair,
        _ => [0, 1].map(|side| {
            let args: Vec<_> = pairs.iter().map(|pair| pair[side]).collect();
            m.new_compound(atom!("f"), &args)
        }),
    };
    Some(m.new_compound(atom!("dif"), &sides))
}
