//! What watching costs, and what the listener hears.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::*;
use crate::syntax::Location;

const COUNTING: &str = "
    down(0) :- !.
    down(N) :- M is N - 1, down(M).
    up(N) :- M is N + 1, up(M).
    edge(a, b). edge(b, c). edge(c, a).
    path(X, Y) :- edge(X, Y).
    path(X, Y) :- edge(X, Z), path(Z, Y).
";

#[test]
fn auto_runs_a_long_loop_in_constant_space_and_sees_little_of_it() {
    let mut machine = consult(COUNTING);
    machine.limits.memory = 1 << 20;
    let run = run(&mut machine, "down(5000000)", plan("auto", None), u64::MAX);
    assert_eq!((run.outcome, run.answers.len()), (Outcome::Exhausted, 1));
    assert!(run.findings.statistics.watched < 5_000_000 / 500);
}

#[test]
fn a_window_does_not_keep_large_arguments_until_memory_runs_out() {
    let mut machine = consult(
        "wide(0, _) :- !.
         wide(N, _) :- functor(T, f, 1000), M is N - 1, wide(M, T).
         guarded(N, _) :- N > 0, functor(T, f, 1000), M is N - 1, guarded(M, T).
         guarded(N, _) :- N =< 0.
         huge(0, _) :- !.
         huge(N, A) :- B is A + 1, M is N - 1, huge(M, B).",
    );
    machine.limits.memory = 4 << 20;
    for query in [
        "wide(20000, a)",
        "guarded(200000, a)",
        "A is 1 << 80000, huge(3000, A)",
    ] {
        let run = run(&mut machine, query, plan("auto", None), u64::MAX);
        assert_eq!(
            (run.outcome, run.answers.len()),
            (Outcome::Exhausted, 1),
            "{query}"
        );
    }
}

#[test]
fn the_hashed_history_takes_no_comparison_for_a_new_goal_but_counts_as_memory() {
    let mut machine = consult(COUNTING);
    let deep = run(
        &mut machine,
        "down(100000)",
        plan("variant", None),
        u64::MAX,
    );
    let statistics = deep.findings.statistics;
    assert_eq!(
        (deep.outcome, statistics.deepest, statistics.comparisons),
        (Outcome::Exhausted, 100_001, 0)
    );
    machine.limits.memory = 4 << 20;
    assert_eq!(
        run(
            &mut machine,
            "down(100000)",
            plan("variant", None),
            u64::MAX
        )
        .outcome,
        Outcome::Memory
    );
}

#[test]
fn spreading_the_history_saves_comparisons() {
    let ring: String = (0..30)
        .map(|node| format!("link({node}, {}).\n", (node + 1) % 30))
        .collect();
    let mut machine = consult(&format!(
        "{ring} reach(X, X). reach(X, Y) :- link(X, Z), reach(Z, Y)."
    ));
    let [_, list, clauses, facts] = History::ALL.map(|history| {
        let mut plan = plan("variant", Some(Action::Prune));
        plan.settings.history = history;
        run(&mut machine, "reach(0, Y)", plan, u64::MAX)
            .findings
            .statistics
            .comparisons
    });
    assert!(
        facts < clauses && clauses < list,
        "{facts} {clauses} {list}"
    );
}

#[test]
fn goal_termination_prunes_silently_under_any_observer() {
    let mut plan = plan("auto", None);
    plan.settings.history = History::Facts;
    plan.goal_termination
        .push(crate::term::Indicator::new(Atom::new("path"), 2));
    let run = run(&mut consult(COUNTING), "\\+ path(a, d)", plan, 100);
    assert_eq!(
        (run.outcome, run.answers.len(), run.findings.loops.len()),
        (Outcome::Exhausted, 1, 0)
    );
}

/// Notes each report, and always makes the same choice.
#[derive(Clone)]
struct Notebook {
    heard: Rc<RefCell<Vec<LoopReport>>>,
    choice: Action,
}

impl Notebook {
    fn listen(choice: Action, plan: &mut Plan) -> Notebook {
        let notebook = Notebook {
            heard: Rc::default(),
            choice,
        };
        plan.listener = Box::new(notebook.clone());
        notebook
    }
}

impl Listener for Notebook {
    fn warn(&mut self, _: &mut Machine, report: &LoopReport) {
        self.heard.borrow_mut().push(report.clone());
    }

    fn ask(&mut self, machine: &mut Machine, report: &LoopReport) -> Action {
        self.warn(machine, report);
        self.choice
    }

    fn interrupted(
        &mut self,
        _: &mut Machine,
        _: &[Location],
        suspicion: Option<&LoopReport>,
    ) -> bool {
        self.heard.borrow_mut().extend(suspicion.cloned());
        self.choice == Action::Stop
    }
}

#[test]
fn the_user_is_asked_once_for_each_place() {
    for (choice, outcome) in [
        (Action::Stop, Outcome::Loop),
        (Action::Prune, Outcome::Exhausted),
        (Action::Warn, Outcome::Limit),
    ] {
        let mut plan = plan("variant", Some(Action::Ask));
        plan.max_answers = Some(50);
        let notebook = Notebook::listen(choice, &mut plan);
        let run = run(&mut consult(COUNTING), "path(X, Y)", plan, 100);
        assert_eq!(
            (
                run.outcome,
                run.findings.loops[0].action,
                notebook.heard.borrow().len()
            ),
            (outcome, choice, 1)
        );
    }
}

#[test]
fn a_caught_proof_is_told_once() {
    let mut plan = plan("auto", None);
    let notebook = Notebook::listen(Action::Stop, &mut plan);
    let run = run(
        &mut consult("p :- p."),
        "forall(between(1, 5000, _), catch(p, _, true))",
        plan,
        500,
    );
    assert_eq!(
        (
            run.outcome,
            run.findings.loops[0].times,
            notebook.heard.borrow().len()
        ),
        (Outcome::Exhausted, 5000, 1)
    );
}

#[test]
fn an_interrupt_can_be_dismissed() {
    for (choice, outcome) in [
        (Action::Stop, Outcome::Interrupted),
        (Action::Warn, Outcome::Timeout),
    ] {
        let (mut machine, mut plan) = (consult(COUNTING), plan("auto", None));
        let notebook = Notebook::listen(choice, &mut plan);
        plan.prover = None;
        machine.limits.interrupt.store(true, Ordering::Relaxed);
        assert_eq!(run(&mut machine, "up(0)", plan, 1000).outcome, outcome);
        assert!(
            notebook
                .heard
                .borrow()
                .iter()
                .all(|report| report.predicate.to_string() == "up/1")
        );
    }
}
