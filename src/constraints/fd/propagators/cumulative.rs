//! `cumulative/2`, by a timetable: the times at which a task runs wherever it is put add up to a
//! profile, which pushes the others aside.

use super::{Kind, Rule, Scratch};
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::{Cell, Domain, Representation};
use crate::term::atom;

pub const RULE: Rule = Rule {
    priority: Priority::Linear,
    run: |s, p| s.with_scratch(|s, scratch| run(s, p, scratch)),
    goal,
};

const LIMIT: usize = 0;
/// Each is a start, a duration, an end and a use.
const TASKS: usize = 1;

pub fn post(s: &mut Store, tasks: Cell, options: Cell) -> Step {
    let limit = match s.list(options)?[..] {
        [] => ONE,
        [option] if let Some([limit]) = s.m.terms().split(option, atom!("limit")) => {
            s.integer(limit)?
        }
        _ => return Err(s.raise(|m| m.domain_error(Domain::CumulativeOptions, options))),
    };
    let Some(small) = limit.small() else {
        return Err(s.raise(|m| m.representation_error(Representation::MaxInteger)));
    };
    let mut vars = Vec::new();
    for task in s.list(tasks)? {
        let Some([start, duration, end, usage, _]) = s.m.terms().split(task, atom!("task")) else {
            return Err(s.raise(|m| match m.terms().is_var(task) {
                true => m.instantiation_error(),
                false => m.domain_error(Domain::CumulativeTask, task),
            }));
        };
        let [start, duration, end, usage] = [start, duration, end, usage].map(|it| s.variable(it));
        let task @ [start, duration, end, usage] = [start?, duration?, end?, usage?];
        s.narrow(duration, Span::new(ONE, Int::Sup))?;
        s.narrow(usage, Span::new(ZERO, limit.clone()))?;
        Sum::new(&[(1, start), (1, duration), (-1, end)], ZERO).post(s, Relation::Equal)?;
        vars.extend(task);
    }
    s.post(
        Kind::Cumulative,
        &[Cell::small(small)],
        &vars,
        Event::Bounds,
    )
}

fn run(s: &mut Store, p: Propagator, Scratch { vars, pairs, .. }: &mut Scratch) -> Step<Status> {
    let limit = s.word(p, LIMIT);
    for field in (TASKS..TASKS + s.rest(p, TASKS).len()).step_by(4) {
        // A task waits until it has bounds. Beyond a word they are refused.
        match s.vars::<4>(p, field) {
            task if task.iter().all(|&x| s.is_small(x)) => vars.extend(task),
            task if task.iter().all(|&x| s.is_fixed(x)) => {
                return Err(s.raise(|m| m.representation_error(Representation::MaxInteger)));
            }
            _ => {}
        }
    }
    // What each task has in the profile, which later narrowing must not change.
    let tasks = vars.as_chunks::<4>().0;
    let part =
        |s: &Store, &[start, _, end, usage]: &[Var; 4]| [s.max(start), s.min(end), s.min(usage)];
    let parts: smallvec::SmallVec<[_; 32]> = tasks.iter().map(|task| part(s, task)).collect();
    for &[from, to, usage] in parts.iter().filter(|part| part[0] < part[1]) {
        pairs.extend([(from, usage), (to, -usage)]);
    }
    pairs.sort_unstable();
    let mut height = 0;
    for (_, step) in pairs.iter_mut() {
        height += *step;
        require(height <= limit)?;
        *step = height;
    }
    s.m.charge(tasks.len() * pairs.len() / 16);
    for (task, &part) in tasks.iter().zip(&parts) {
        if !task.iter().all(|&x| s.is_fixed(x)) {
            place(s, *task, part, pairs, limit)?;
        }
    }
    Ok(Status::Unstable)
}

/// The profile gives the height from each time to the next.
fn place(s: &mut Store, task: [Var; 4], own: [i64; 3], profile: &[(i64, i64)], limit: i64) -> Step {
    let [start, duration, end, usage] = task;
    let (shortest, least) = (s.min(duration), s.min(usage));
    let stretches = profile
        .windows(2)
        .map(|pair| (pair[0].0, pair[1].0, pair[0].1));
    let stretches = stretches.filter(|&(from, to, _)| from < to);
    let is_own = |from, to| own[0] <= from && to <= own[1];
    let full = stretches
        .clone()
        .filter(|&(from, to, height)| height + least > limit && !is_own(from, to));
    let (mut earliest, mut latest) = (s.min(start), s.max(end));
    for (from, to, _) in full.clone() {
        if from < s.min(end).max(earliest + shortest) {
            earliest = earliest.max(to);
        }
    }
    for (from, to, _) in full.rev() {
        if to > s.max(start).min(latest - shortest) {
            latest = latest.min(from);
        }
    }
    s.set_min(start, earliest)?;
    s.set_max(end, latest)?;
    if !s.is_fixed(usage) {
        for (.., height) in stretches.filter(|&(from, to, _)| is_own(from, to)) {
            s.set_max(usage, limit - height + own[2])?;
        }
    }
    Ok(())
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let fields = (TASKS..TASKS + s.rest(p, TASKS).len()).step_by(4);
    let task = |field| {
        let [start, duration, end, usage] = s.vars(p, field).map(|x| s.term(x));
        let number = Cell::small((field / 4 + 1) as i64);
        s.compound("task", &[start, duration, end, usage, number])
    };
    let tasks: Vec<_> = fields.map(task).collect();
    let limit = s.compound("limit", &[s.get(p, LIMIT)]);
    let args = [s.m.new_list(tasks), s.m.new_list([limit])];
    Some(s.compound("cumulative", &args))
}
