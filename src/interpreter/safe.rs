//! `--safe`: running the transformed program in place of the user's.

use crate::machine::Machine;
use crate::program::{Diagnostic, Predicate};
use crate::term::Indicator;
use crate::transform::{Ending, plan_to_run};

/// What has been changed, so that it can be changed back.
#[derive(Default)]
pub struct Safe {
    /// The user's own version of each rewritten predicate, or none if it is new.
    rewritten: Vec<(Indicator, Option<Predicate>)>,
    /// The predicates that need tabling to keep all their answers.
    pub tabled: Vec<Indicator>,
    /// Those for which goal termination is enough.
    pub pruned: Vec<Indicator>,
}

impl Safe {
    /// Puts the transformed clauses in place, and tells which predicates were refused.
    pub fn apply(machine: &mut Machine) -> (Safe, Vec<Diagnostic>) {
        let (program, mut safe) = (machine.program(), Safe::default());
        let plan = plan_to_run(&program);
        for entry in &plan.entries {
            let predicate = entry.predicate.indicator;
            if !entry.steps.is_empty() {
                machine.redefine(predicate, &entry.predicate.clauses);
                safe.rewritten
                    .push((predicate, program.get(predicate).cloned()));
            }
            match entry.ending {
                Ending::GoalTermination => safe.pruned.push(predicate),
                Ending::Tabling(_) => safe.tabled.push(predicate),
                Ending::NotRecursive | Ending::Refused(_) => {}
            }
        }
        (safe, plan.warnings())
    }

    pub fn restore(self, machine: &mut Machine) {
        for (predicate, original) in self.rewritten {
            machine.redefine(
                predicate,
                &original.map(|it| it.clauses).unwrap_or_default(),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use crate::interpreter::Interpreter;
    use crate::program::load_text;
    use crate::syntax::{parse, writeq};
    use crate::transform::tests::{horn_program, instances, least_model};

    const GOALS: [&str; 7] = [
        "p(X,Y)", "p(a,Y)", "p(X,c)", "p(X,X)", "q(X,Y)", "q(b,a)", "r(X)",
    ];

    fn interpreter(program: &str, setting: &str, value: &str) -> Interpreter {
        let mut prolog = Interpreter::new();
        prolog.consult_text(program).unwrap();
        prolog.set(setting, value).unwrap();
        prolog
    }

    fn ground_instances(goal: &str) -> BTreeSet<String> {
        let ground = instances(parse(goal).unwrap().view());
        ground.iter().map(|it| writeq(it.view())).collect()
    }

    fn answers(prolog: &mut Interpreter, goal: &str) -> BTreeSet<String> {
        let query = format!("findall({goal}, {goal}, _All), member(G, _All)");
        let found = prolog
            .query(&query)
            .unwrap()
            .map(|it| it.unwrap().get("G").unwrap());
        found.flat_map(|it| ground_instances(&it)).collect()
    }

    #[test]
    fn the_users_program_comes_back() {
        let mut prolog = interpreter("m(a, b). m(X, Y) :- m(Y, X).", "safe", "on");
        assert_eq!(answers(&mut prolog, "m(X,Y)").len(), 2);
        assert_eq!(
            prolog.query("current_predicate(m_fact/2)").unwrap().count(),
            1
        );
        prolog.set("safe", "off").unwrap();
        assert_eq!(
            prolog.query("current_predicate(m_fact/2)").unwrap().count(),
            0
        );
        assert_eq!(
            prolog
                .query("clause(m(X, Y), m(B, A)), X-Y == A-B")
                .unwrap()
                .count(),
            1
        );
    }

    #[test]
    fn rules_asserted_later_are_safe_too() {
        let mut prolog = interpreter("e(a, b). e(b, a).", "safe", "on");
        let rules = "assertz((p(X, Y) :- p(X, Z), e(Z, Y))), assertz((p(X, Y) :- e(X, Y)))";
        assert_eq!(prolog.query(rules).unwrap().count(), 1);
        assert_eq!(answers(&mut prolog, "p(a,Y)").len(), 2);
    }

    proptest! {
        #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

        #[test]
        fn both_cures_give_the_least_model(program in horn_program()) {
            let model = least_model(&load_text(&program));
            for (setting, value) in [("safe", "on"), ("table", "auto")] {
                let mut prolog = interpreter(&program, setting, value);
                for goal in GOALS {
                    let expected = &ground_instances(goal) & &model;
                    prop_assert_eq!(answers(&mut prolog, goal), expected, "{} under {}", goal, setting);
                }
            }
        }
    }
}
