//! The machine against the reference solver, on random programs.

use crate::machine::{Admission, Application, Call, Cell, Detail, Limit, Machine, Monitor, Result};
use crate::program::{Clause, load_text};
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::term::{Atom, FlatTerm};

/// Collects garbage at nearly every call, and if it has random numbers, attaches and detaches.
struct Meddler(Option<Random>);

impl Meddler {
    fn below(&mut self, bound: usize) -> usize {
        self.0.as_mut().map_or(bound, |random| random.below(bound))
    }
}

impl Monitor for Meddler {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        match self.below(12) {
            0 => machine.attach(Detail::Calls),
            1 => machine.attach(Detail::Goals),
            2 | 3 => machine.detach(),
            4 => {
                machine.attach(Detail::Chosen);
                for procedure in machine.user_procedures().collect::<Vec<_>>() {
                    machine.choose(procedure, self.below(2) == 0);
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
        machine.set_mark(self.below(100) as u32);
        Ok(Admission::Watch(0))
    }

    fn apply(&mut self, machine: &mut Machine, _: u32, _: &Application) -> Result<bool> {
        machine.set_mark(self.below(100) as u32);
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

/// Gives every variable of a term a goal that changes nothing, but leaves a choice point, and hands itself on.
const SHADOW: &str = "
    shadow(Term) :- term_variables(Term, Variables), shadow_each(Variables).
    shadow_each([]).
    shadow_each([X|Xs]) :- ( attvar(X) -> true ; freeze(X, ( shadow(X) ; fail )) ), shadow_each(Xs).
";

fn load(text: &str, asserted: bool) -> Machine {
    let mut machine = Machine::new();
    crate::builtins::install(&mut machine);
    crate::constraints::install(&mut machine);
    let program = load_text(text);
    for clause in program.predicates().iter().flat_map(|it| &it.clauses) {
        if asserted {
            let clause = machine.new_term(clause.term.view());
            machine.assert(clause, false).unwrap();
        } else {
            machine.consult_clause(Clause::clone(clause)).unwrap();
        }
    }
    machine
}

/// The instances of a query, and whether it ended in an error. It is shadowed if the program can.
fn answers(machine: &mut Machine, goal: &FlatTerm) -> (Vec<FlatTerm>, bool) {
    let shadow = FlatTerm::compound(Atom::new("shadow"), &[goal.view()]);
    let asked = match shadow
        .view()
        .indicator()
        .and_then(|it| machine.find_own(it))
    {
        Some(_) => FlatTerm::compound(Atom::COMMA, &[shadow.view(), goal.view()]),
        None => goal.clone(),
    };
    let (mut query, mut answers) = (machine.start(Clause::bare(asked)), Vec::new());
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
fn agree(
    seeds: std::ops::Range<u64>,
    asserted: bool,
    extra: &str,
    prepare: impl Fn(&mut Machine, u64),
) {
    let mut answered = 0;
    for seed in seeds.clone() {
        let mut random = Random::new(seed);
        let text = random.program() + extra;
        let (program, mut machine) = (load_text(&text), load(&text, asserted));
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
    agree(0..1500, false, "", |_, _| {});
}

#[test]
fn asserted_programs_agree_with_the_reference() {
    agree(2000..2500, true, "", |_, _| {});
}

#[test]
fn collecting_and_monitoring_change_no_answer() {
    for (seeds, asserted) in [(3000..4000, false), (4000..4300, true)] {
        agree(seeds, asserted, "", |machine, seed| {
            machine.set_monitor(Some(Box::new(Meddler(Some(Random::new(seed))))));
        });
    }
}

#[test]
fn woken_goals_that_bind_nothing_change_no_answer() {
    agree(5000..5400, false, SHADOW, |_, _| {});
    for (seeds, asserted) in [(5400..5800, false), (5800..5900, true)] {
        agree(seeds, asserted, SHADOW, |machine, seed| {
            machine.set_monitor(Some(Box::new(Meddler(Some(Random::new(seed))))));
        });
    }
}

/// The reference knows no effects, so here the machine is compared with itself.
#[test]
fn collecting_changes_no_answer_of_a_program_with_effects() {
    let mut answered = 0;
    for seed in 6000..6500 {
        let mut random = Random::new(seed);
        random.has_effects = true;
        let text = random.program();
        let (mut plain, mut meddled) = (load(&text, false), load(&text, false));
        for _ in 0..6 {
            let query = format!(
                "dynamic(d/1), call_with_inference_limit(limit(20, ({})), 300, R), R \\== inference_limit_exceeded",
                random.query()
            );
            let goal = crate::syntax::parse(&query).unwrap();
            let expected = answers(&mut plain, &goal);
            meddled.set_monitor(Some(Box::new(Meddler(None))));
            assert_eq!(
                answers(&mut meddled, &goal),
                expected,
                "seed {seed}\n{text}?- {query}"
            );
            answered += expected.0.len().min(1);
        }
    }
    assert!(answered > 500, "too few queries have answers");
}
