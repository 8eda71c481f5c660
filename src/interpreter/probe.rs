//! Many short runs of a query, each on a fresh copy of the program and within a bound on its work.
//!
//! Work is counted in polls of the machine, so what a run finds does not depend on the clock. A clause
//! may hold [`marker`]s, and the run tells which of them it passed.

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::consult::consult_source;
use super::trial::{copy, copy_into, sandbox};
use super::{Settings, cures, settings};
use crate::arrange::Arrange;
use crate::machine::{
    Abort, Admission, Application, Call, Cell, Declaration, Detail, Exception, Floundering, Limit,
    Machine, Monitor, Result, Uncaught,
};
use crate::program::Clause;
use crate::syntax::{Location, Source};
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, atom};

/// About the work between two polls.
const POLL: u64 = 2048;
const MEMORY: usize = 96 << 20;
/// For the few built-ins whose work the machine does not count.
const LONGEST: Duration = Duration::from_secs(2);
const KEPT_ANSWERS: usize = 500;
const ANSWER_SYMBOLS: usize = 400;
const SAMPLE_SYMBOLS: usize = 40;
/// Samples are taken at this many first visits of a marker, and at as many from `LATE` on.
const SAMPLES: u64 = 12;
const LATE: u64 = 60;

/// A goal that succeeds once and notes the visit, with the values of so many of its clause's variables.
pub fn marker(point: usize, variables: u32) -> FlatTerm {
    let mut builder = Builder::new();
    builder.open(atom!("$point"), 2);
    builder.leaf(Symbol::Int(point as i64));
    builder.open(atom!("values"), variables);
    (0..variables).for_each(|var| builder.leaf(Symbol::Var(var)));
    builder.finish()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    Exhausted,
    Error,
    /// It ran out of work or memory.
    #[default]
    Unfinished,
    Interrupted,
}

/// What one run found.
#[derive(Debug, Default)]
pub struct Probe {
    pub end: End,
    /// The first different answers, each with the values of the query's variables by name.
    pub answers: Vec<FlatTerm>,
    /// Whether there were no others.
    pub has_all_answers: bool,
    /// All answers, repeats included.
    pub count: u64,
    pub work: u64,
    /// The work done when the last different answer came.
    pub last_news: u64,
    /// By the number of a marker. Those never passed may be missing.
    pub visits: Vec<Visits>,
}

impl Probe {
    pub fn passed(&self, point: usize) -> u64 {
        self.visits.get(point).map_or(0, |it| it.count)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Visits {
    pub count: u64,
    /// The work done before the first.
    pub first: u64,
    /// Whether one lay on the way to an answer.
    pub is_in_answer: bool,
    /// The values of the variables at some of them, in order.
    pub samples: Vec<Vec<FlatTerm>>,
}

/// The clauses of the dynamic predicates at some moment.
pub struct DynamicClauses(Vec<(Indicator, Vec<Arc<Clause>>)>);

impl DynamicClauses {
    /// `None` if they are too many to note before each query.
    pub fn save(machine: &Machine) -> Option<DynamicClauses> {
        const MOST: usize = 500;
        let dynamic = || (machine.user_procedures()).filter(|&id| machine.procedure(id).dynamic);
        let count = dynamic().map(|id| 1 + machine.procedure(id).clause_count());
        let saved = dynamic().map(|id| (machine.procedure(id).indicator, machine.clauses(id)));
        (count.sum::<usize>() <= MOST).then(|| DynamicClauses(saved.collect()))
    }

    pub fn restore(&self, machine: &mut Machine) {
        let now = machine.user_procedures().map(|id| machine.procedure(id));
        let now = now.filter(|it| it.dynamic).map(|it| it.indicator);
        for predicate in now.collect::<Vec<_>>() {
            let saved = self.0.iter().find(|it| it.0 == predicate);
            machine.redefine(predicate, saved.map_or(&[], |it| &it.1));
            // It was dynamic a moment ago.
            let _ = machine.declare(predicate, Declaration::Dynamic);
        }
    }
}

pub struct Workbench {
    /// The program, tabled as the settings ask. No query runs on it.
    pub original: Machine,
    /// The copy that is altered and run.
    pub copy: Machine,
    /// The work of making a copy.
    weight: u64,
    /// All the work done so far.
    pub spent: u64,
}

impl Workbench {
    /// With `earlier`, the database is taken as it was then.
    pub fn new(machine: &mut Machine, earlier: Option<&DynamicClauses>) -> Workbench {
        let mut wishes = settings(machine).clone();
        wishes.safe = false;
        let mut original = copy(machine, wishes);
        earlier.inspect(|it| it.restore(&mut original));
        cures::apply_quietly(&mut original);
        original.limits.memory = original.limits.memory.min(MEMORY);
        if original.flags.floundering == Floundering::Warn {
            original.flags.floundering = Floundering::Allow;
        }
        let fact = marker(0, 0).view().indicator();
        let fact = original.new_skeleton(fact.expect("a marker is callable"));
        // Only a lack of memory can refuse it, and then every run ends in an error.
        let _ = original.assert(fact, false);
        Workbench {
            weight: 2 * POLL + 4 * clause_count(&original) as u64,
            original,
            copy: sandbox(),
            spent: 0,
        }
    }

    /// Makes the copy the same as the original again.
    pub fn renew(&mut self) -> &mut Machine {
        copy_into(&mut self.copy, &mut self.original, Settings::default());
        self.copy.seed(1);
        self.spent += self.weight;
        &mut self.copy
    }

    /// Loads a text into the copy, as if it stood in a source in the place of some predicates. False
    /// if that gives an error.
    pub fn replace(
        &mut self,
        predicates: &[Indicator],
        source: &Arc<Source>,
        text: String,
    ) -> bool {
        let (machine, has_error) = (&mut self.copy, Rc::new(std::cell::Cell::new(false)));
        self.spent += 4 * text.len() as u64;
        let heard = has_error.clone();
        machine.on_warning(Box::new(move |it| heard.set(heard.get() || it.is_error())));
        for &predicate in predicates {
            // The loader replaces the others itself, and keeps what is declared of them.
            let procedure = machine.find_own(predicate).map(|id| machine.procedure(id));
            if let Some(is_dynamic) = procedure
                .filter(|it| it.dynamic || it.multifile)
                .map(|it| it.dynamic)
            {
                machine.redefine(predicate, &[]);
                let _ = machine.declare(
                    predicate,
                    if is_dynamic {
                        Declaration::Dynamic
                    } else {
                        Declaration::Multifile
                    },
                );
            }
        }
        let span = Default::default();
        let location = Some(Location {
            source: source.clone(),
            span,
        });
        let module = machine.modules().context(&Clause {
            location,
            ..Clause::bare(FlatTerm::atom(Atom::TRUE))
        });
        machine.modules_mut().loading.push(module);
        let loaded = consult_source(machine, Source::new(&source.name, None, text));
        machine.modules_mut().loading.pop();
        loaded.is_ok() && !has_error.get()
    }

    /// Asks for all answers on the copy as it is.
    pub fn run(&mut self, goal: &Clause, work: u64) -> Probe {
        let machine = &mut self.copy;
        let mut query = machine.start(goal.clone());
        let named = goal.var_names.iter().zip(query.variables());
        let named = named.filter_map(|(&name, &cell)| Some((name?.as_str(), cell)));
        let mut named: Vec<_> = named.filter(|it| !it.0.starts_with('_')).collect();
        named.arrange_by_key(|it| it.0);
        let shown: Vec<Cell> = named.into_iter().map(|it| it.1).collect();
        machine.set_monitor(Some(Box::new(Prober {
            allowed: work,
            ..Prober::default()
        })));
        machine.attach(Detail::Chosen);
        let marker = machine.find_own(Indicator::new(atom!("$point"), 2));
        marker.inspect(|&id| machine.choose(id, true));
        machine.limits.deadline = Some(Instant::now() + LONGEST);
        let mut seen = FxHashSet::default();
        let end = loop {
            let found = machine.next(&mut query);
            let has_halted = matches!(found, Err(Uncaught::Abort(Abort::Halt(_))));
            match found {
                Ok(true) => answered(machine, &shown, &mut seen),
                _ if has_halted => answered(machine, &[], &mut seen),
                Ok(false) => break End::Exhausted,
                Err(Uncaught::Abort(Abort::Interrupted)) => break End::Interrupted,
                Err(Uncaught::Abort(_)) => break End::Unfinished,
                Err(ball) => match ball.into() {
                    super::Outcome::Memory => break End::Unfinished,
                    _ => break End::Error,
                },
            }
            if has_halted {
                break End::Exhausted;
            }
        };
        let prober = machine.monitor::<Prober>().map(std::mem::take);
        let Prober {
            mut probe, is_full, ..
        } = prober.unwrap_or_default();
        machine.set_monitor(None);
        machine.finish(query);
        machine.limits.deadline = None;
        self.spent += probe.work;
        probe.has_all_answers = probe.answers.len() < KEPT_ANSWERS;
        // A program that catches the overflow has not ended of itself.
        probe.end = if is_full { End::Unfinished } else { end };
        probe
    }
}

/// The clauses of all the user's predicates.
pub fn clause_count(machine: &Machine) -> usize {
    let procedures = machine.user_procedures().map(|id| machine.procedure(id));
    procedures.map(|it| it.clause_count()).sum()
}

fn answered(machine: &mut Machine, shown: &[Cell], seen: &mut FxHashSet<FlatTerm>) {
    let answer = (machine.terms()).snapshot_of(Atom::CURLY, shown, ANSWER_SYMBOLS);
    machine.charge(4 + answer.term.symbols().len());
    let Some(prober) = machine.monitor::<Prober>() else {
        return;
    };
    let probe = &mut prober.probe;
    for &point in &prober.path[prober.credited..] {
        probe.visits[point].is_in_answer = true;
    }
    prober.credited = prober.path.len();
    probe.count += 1;
    if !seen.contains(&answer.term) {
        probe.last_news = probe.work;
        if seen.len() < KEPT_ANSWERS {
            seen.insert(answer.term.clone());
            probe.answers.push(answer.term);
        }
    }
}

#[derive(Default)]
struct Prober {
    allowed: u64,
    probe: Probe,
    /// The markers that backtracking has not undone, and how many of them an answer has had.
    path: Vec<usize>,
    credited: usize,
    is_full: bool,
}

impl Monitor for Prober {
    fn poll(&mut self, _: &mut Machine) -> Result<()> {
        self.probe.work += POLL;
        match self.probe.work > self.allowed + POLL {
            true => Err(Exception::Abort(Abort::Timeout)),
            false => Ok(()),
        }
    }

    fn limit(&mut self, _: &mut Machine, limit: Limit) -> bool {
        self.is_full |= limit == Limit::Memory;
        true
    }

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission> {
        let (terms, arguments) = (machine.terms(), machine.arguments(call.procedure));
        let Some(point @ 0..0x10_0000) = terms.as_int(arguments[0]).map(|it| it as usize) else {
            return Ok(Admission::Ignore);
        };
        if self.probe.visits.len() <= point {
            self.probe.visits.resize(point + 1, Visits::default());
        }
        let visits = &mut self.probe.visits[point];
        if visits.count == 0 {
            visits.first = self.probe.work;
        }
        let values = terms.args(arguments[1]);
        if !values.is_empty()
            && matches!(
                (visits.count / LATE, visits.count % LATE),
                (0 | 1, ..SAMPLES)
            )
        {
            let copy = |&value: &Cell| terms.snapshot(value, SAMPLE_SYMBOLS).term;
            visits.samples.push(values.iter().map(copy).collect());
        }
        visits.count += 1;
        self.path.push(point);
        machine.set_mark(self.path.len() as u32);
        Ok(Admission::Ignore)
    }

    fn backtracked(&mut self, _: &mut Machine, mark: u32) -> Result<()> {
        self.path.truncate(mark as usize);
        self.credited = self.credited.min(self.path.len());
        Ok(())
    }

    fn apply(&mut self, _: &mut Machine, _: u32, _: &Application) -> Result<bool> {
        Ok(true)
    }

    fn exit(&mut self, _: &mut Machine, _: u32, _: bool) -> Result<()> {
        Ok(())
    }

    fn retry(&mut self, _: &mut Machine, _: &Call) -> Result<()> {
        Ok(())
    }

    fn roots(&mut self, _: &mut dyn FnMut(&mut Cell)) {}

    fn bytes(&self) -> usize {
        0
    }
}
