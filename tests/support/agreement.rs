//! The machine against the reference solver, on random programs.

use crate::machine::{Admission, Application, Call, Cell, Detail, Limit, Machine, Monitor, Result};
use crate::program::{Clause, load_text};
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::term::FlatTerm;

/// Collects garbage at nearly every call, and attaches and detaches at random.
struct Meddler(Random);

impl Monitor for Meddler {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        match self.0.below(12) {
            0 => machine.attach(Detail::Calls),
            1 => machine.attach(Detail::Goals),
            2 | 3 => machine.detach(),
            4 => {
                machine.attach(Detail::Chosen);
                for procedure in machine.user_procedures().collect::<Vec<_>>() {
                    machine.choose(procedure, self.0.below(2) == 0);
                }
            }
            _ => {}
        }
        machine.collect_soon();
        Ok(())
    }

    fn limit(&mut self, _: &mut Machine, _: Limit) -> bool {
        true
    }

    fn call(&mut self, machine: &mut Machine, _: &Call) -> Result<Admission> {
        machine.set_mark(self.0.below(100) as u32);
        Ok(Admission::Watch(0))
    }

    fn apply(&mut self, machine: &mut Machine, _: u32, _: &Application) -> Result<bool> {
        machine.set_mark(self.0.below(100) as u32);
        Ok(true)
    }

    fn exit(&mut self, _: &mut Machine, _: u32, _: bool) -> Result<()> {
        Ok(())
    }

    fn backtracked(&mut self, _: &mut Machine, _: u32) -> Result<()> {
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

/// The instances of a query, and whether it ended in an error.
fn answers(machine: &mut Machine, goal: &FlatTerm) -> (Vec<FlatTerm>, bool) {
    let (mut query, mut answers) = (machine.start(Clause::bare(goal.clone())), Vec::new());
    let failed = loop {
        match machine.next(&mut query) {
            Ok(true) => {
                let mut vars = query.variables().iter().copied().map(Some).collect();
                let instance = machine.new_term_with(goal.view(), &mut vars);
                answers.push(machine.terms().snapshot(instance, usize::MAX).term);
            }
            end => break end.is_err(),
        }
    };
    machine.finish(query);
    (answers, failed)
}

/// Compares the two on the programs of some seeds, after `prepare` has set the machine up.
fn agree(seeds: std::ops::Range<u64>, asserted: bool, prepare: impl Fn(&mut Machine, u64)) {
    let mut answered = 0;
    for seed in seeds.clone() {
        let mut random = Random::new(seed);
        let text = random.program();
        let (program, mut machine) = (load_text(&text), Machine::new());
        crate::builtins::install(&mut machine);
        for clause in program
            .predicates()
            .iter()
            .flat_map(|predicate| &predicate.clauses)
        {
            if asserted {
                let clause = machine.new_term(clause.term.view());
                machine.assert(clause, false).unwrap();
            } else {
                machine.consult_clause(Clause::clone(clause)).unwrap();
            }
        }
        for _ in 0..8 {
            let query = random.query();
            let goal = crate::syntax::parse(&query).unwrap();
            let expected = solve(&program, goal.view(), 5000);
            if matches!(expected.end, End::Exhausted | End::Error) {
                machine.flags.occurs_check = expected.occurs_check_failed;
                prepare(&mut machine, seed);
                answered += expected.answers.len().min(1) as u64;
                let show = |(answers, failed): (Vec<FlatTerm>, bool)| {
                    (
                        answers
                            .iter()
                            .map(|answer| crate::syntax::writeq(answer.view()))
                            .collect::<Vec<_>>(),
                        failed,
                    )
                };
                let expected = show((expected.answers, expected.end == End::Error));
                assert_eq!(
                    show(answers(&mut machine, &goal)),
                    expected,
                    "seed {seed}\n{text}?- {query}"
                );
            }
        }
    }
    assert!(
        answered > 2 * (seeds.end - seeds.start),
        "too few queries have answers"
    );
}

#[test]
fn compiled_programs_agree_with_the_reference() {
    agree(0..1500, false, |_, _| {});
}

#[test]
fn asserted_programs_agree_with_the_reference() {
    agree(2000..2500, true, |_, _| {});
}

#[test]
fn collecting_and_monitoring_change_no_answer() {
    for (seeds, asserted) in [(3000..4000, false), (4000..4300, true)] {
        agree(seeds, asserted, |machine, seed| {
            machine.set_monitor(Some(Box::new(Meddler(Random::new(seed)))));
        });
    }
}
