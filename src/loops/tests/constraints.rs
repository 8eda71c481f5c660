//! Seeded random programs with coroutines and constraints, against their runs with the checks off.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::*;
use crate::analysis::{self, Budget, Method, Problem, Query, Strategy};
use crate::support::random::Random;

const RELATIONS: &str = "dif(X, 1) | dif(X, Y) | dif(X, Z) | dif(X-Y, Z-2) | X in 0..5 | X in 0..5 | Y in 1..3 | X #> 0 | \
    X #> 0 | X #< 4 | X #< Y | X #\\= Y | Z #= X - 1 | Z #= X - 1 | Z #= X + 1 | X #= Y + Z | Z #= 6 // X | X #= Y #<==> Z";
const COROUTINES: &str = "freeze(X, fail) | freeze(X, Y = 1) | freeze(Y, q(Y, _)) | when(ground(X-Y), X \\== Y) | \
    when(?=(X, Y), Z = 2) | put_attr(Z, user, 2) | when(ground(X), \\+ q(X, Y))";
const OBSERVERS: &str = "fd_inf(X, L), integer(L), X #> L | copy_term(X, _, Gs), Gs \\= [_, _, _|_] | \
    fd_degree(X, D), D < 4 | \\+ attvar(Y) | var(X) | \\+ X = 2 | X \\= Y | ! | (X = 3 -> true ; true)";
const BINDINGS: &str =
    "X = 1 | X = Y | Y = Z | Z = 0 | member(X, [0, 1, 2]) | Y in 0..1, indomain(Y)";

struct Author {
    random: Random,
    kinds: &'static [&'static str],
}

impl Author {
    fn pick(&mut self, options: &'static str) -> &'static str {
        self.random.pick(&options.split(" | ").collect::<Vec<_>>())
    }

    fn goals(&mut self, least: usize, most: usize) -> String {
        let count = least + self.random.below(most - least + 1);
        let goal = |_| {
            let kind = self.random.pick(self.kinds);
            format!("{}, ", self.pick(kind))
        };
        (0..count).map(goal).collect()
    }

    fn clause(&mut self) -> String {
        let name = self.pick("p | p | q");
        if self.random.below(3) == 0 {
            let head = self.pick("0, _ | 1, 1 | X, X | X, Y");
            return format!("{name}({head}) :- {}true.\n", self.goals(0, 1));
        }
        let (before, after) = (self.goals(1, 3), self.goals(0, 1));
        let (callee, args) = (
            self.pick("p | p | p | q"),
            self.pick("X, Y | X, Y | Z, Y | Z, Y | Y, X | X, Z"),
        );
        format!("{name}(X, Y) :- {before}{callee}({args}), {after}true.\n")
    }

    /// Half of the programs have no goal that waits, so that `analyze` has its say.
    fn program(seed: u64) -> String {
        let mut author = Author {
            random: Random::new(seed),
            kinds: match seed % 2 {
                0 => &[RELATIONS, RELATIONS, RELATIONS, BINDINGS, OBSERVERS],
                _ => &[RELATIONS, RELATIONS, COROUTINES, BINDINGS, OBSERVERS],
            },
        };
        let clauses: String = (0..2 + author.random.below(3))
            .map(|_| author.clause())
            .collect();
        let (before, first) = (author.goals(0, 2), author.pick("X | X | 3"));
        format!(
            ":- use_module(library(clpfd)).\n{clauses}p(5, 5). q(5, 5).\n\
             attr_unify_hook(Own, Other) :- Own \\== Other.\nmain(X, Y) :- {before}p({first}, Y).\n"
        )
    }
}

fn verdict(program: &str) -> analysis::Outcome {
    let (program, operators) = (load_text(program), Default::default());
    let query = Query::parse("main(o,o)", &operators).unwrap();
    let strategy = Strategy {
        method: Method::Prove,
        ..Strategy::default()
    };
    let budget = Budget::default().at_most(Duration::from_millis(20));
    analysis::analyze(&Problem { program, operators }, &query, strategy, &budget).outcome
}

/// `SEEDS=FIRST..END` asks for other programs.
#[test]
fn a_program_that_ends_is_not_stopped_and_gets_no_false_verdict() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..150".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let (mut ended, mut stopped) = (0, 0);
    for seed in seeds.clone() {
        let program = Author::program(seed);
        let machine = &mut consult(&program);
        let mut watched =
            |checks, action, polls| run(machine, "main(X, Y)", plan(checks, action), polls);
        let (plain, auto) = (watched("off", None, 3), watched("auto", None, 3));
        let ends = matches!(plain.outcome, Outcome::Exhausted | Outcome::Error);
        let fault = format!("seed {seed}\n{program}");
        if auto.outcome == Outcome::Loop {
            assert!(
                !ends && auto.answers.len() >= plain.answers.len(),
                "{fault}"
            );
            stopped += 1;
        }
        match verdict(&program) {
            analysis::Outcome::NonTerminating => assert!(!ends, "{fault}"),
            analysis::Outcome::Terminating if !ends => {
                let outcome = watched("off", None, 500).outcome;
                assert!(
                    matches!(outcome, Outcome::Exhausted | Outcome::Error),
                    "{fault}"
                );
            }
            _ => {}
        }
        if plain.outcome != Outcome::Exhausted {
            continue;
        }
        ended += 1;
        let all: FxHashSet<_> = plain.answers.iter().collect();
        for checks in [
            "identical",
            "variant",
            "rule",
            "equality",
            "instance",
            "expanded",
            "lp",
        ] {
            let pruned = watched(checks, Some(Action::Prune), 100);
            let left: FxHashSet<_> = pruned.answers.iter().collect();
            let is_complete = pruned.outcome == Outcome::Exhausted && !pruned.findings.lossy();
            assert!(
                left.is_subset(&all) && (left == all || !is_complete),
                "{checks} on {fault}"
            );
        }
    }
    println!("{ended} queries ended, and {stopped} were stopped");
    assert!(
        12 * ended.min(stopped) > seeds.count(),
        "{ended} and {stopped} are too few"
    );
}
