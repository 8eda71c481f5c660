//! What the checks promise, on seeded random programs.

use std::ops::Range;

use super::*;
use crate::relation::is_instance;
use crate::support::random::Random;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Language {
    Datalog,
    /// With compound terms.
    Pure,
    /// With cuts, negation, exceptions and outside state too.
    Full,
}

/// Writes small programs in which most predicates are recursive.
struct Author(Random, Language);

impl Author {
    fn term(&mut self) -> String {
        match self
            .0
            .below(if self.1 == Language::Datalog { 9 } else { 10 })
        {
            0..6 => self.0.pick(&["X", "X", "Y", "Y", "Z"]).into(),
            6..9 => self.0.pick(&["a", "b", "c"]).into(),
            _ => format!("f({})", self.term()),
        }
    }

    fn call(&mut self) -> String {
        match self.0.below(5) {
            0 | 1 => format!("p({}, {})", self.term(), self.term()),
            2 | 3 => format!("q({})", self.term()),
            _ => "r".into(),
        }
    }

    fn goal(&mut self) -> String {
        match self.0.below(if self.1 == Language::Full { 21 } else { 10 }) {
            0..6 => self.call(),
            6..10 => format!("e({}, {})", self.term(), self.term()),
            10 | 11 => "!".into(),
            12 => format!("\\+ {}", self.call()),
            13 => format!("({} -> {} ; {})", self.goal(), self.goal(), self.goal()),
            14 => format!("({} ; {})", self.goal(), self.goal()),
            15 => format!("({} *-> {} ; {})", self.goal(), self.goal(), self.goal()),
            16 => format!("findall(X, {}, [_|_])", self.call()),
            17 => format!("catch({}, ball, {})", self.call(), self.call()),
            18 => self
                .0
                .pick(&["throw(ball)", "var(X)", "X \\== Y", "X @< Y"])
                .into(),
            _ => self
                .0
                .pick(&["retract(token)", "\\+ token", "token", "assertz(token)"])
                .into(),
        }
    }

    fn program(&mut self) -> String {
        let mut text = String::from(":- dynamic(token/0). token. token. token.\n");
        text += "e(a, b). p(c, c) :- fail. q(c) :- fail. r :- fail.\n";
        for _ in 0..3 {
            text += &format!(
                "e({}, {}).\n",
                self.0.pick(&["a", "b", "c"]),
                self.0.pick(&["a", "b", "c"])
            );
        }
        for _ in 0..3 + self.0.below(5) {
            let goals: Vec<_> = (0..self.0.below(4)).map(|_| self.goal()).collect();
            let neck = if goals.is_empty() { "" } else { " :- " };
            text += &format!("{}{neck}{}.\n", self.call(), goals.join(", "));
        }
        text
    }
}

impl Author {
    /// A program whose goals often come back, among tests of what is bound.
    fn circular(&mut self) -> Problem {
        let mut text = String::from("e(a). e(b). bad(b). any(_).\n");
        for head in ["p", "q", "p", self.0.pick(&["p", "q"])] {
            let goals: Vec<_> = (0..1 + self.0.below(3)).map(|_| self.link()).collect();
            text += &format!("{head}(X) :- {}.\n", goals.join(", "));
        }
        let query = match self.0.below(4) {
            0 => "p(X)".into(),
            1 => format!("p(X), {}", self.test()),
            2 => format!("\\+ (p(X), {})", self.test()),
            _ => "(p(X) -> Y = yes ; Y = no)".into(),
        };
        Problem(text, query)
    }

    fn link(&mut self) -> String {
        let calls = ["p(X)", "p(X)", "p(X)", "q(X)", "p(Y)", "p(a)"];
        match self.0.below(8) {
            0..3 => self.0.pick(&calls).into(),
            3..6 => self.0.pick(&["e(X)", "X = a", "any(X)", "X = f(_)"]).into(),
            _ => self.test(),
        }
    }

    fn test(&mut self) -> String {
        let tests = [
            "var(X)",
            "nonvar(X)",
            "atom(X)",
            "X == a",
            "X \\= b",
            "!",
            "\\+ bad(X)",
            "once(e(X))",
            "(e(X) -> true ; fail)",
            "maplist(nonvar, [X])",
            "G = ground(X), G",
            "findall(X, e(X), [_])",
        ];
        self.0.pick(&tests).into()
    }
}

/// A program and a query.
struct Problem(String, String);

impl Problem {
    fn run(&self, mut plan: Plan, polls: u64) -> Run {
        let mut machine = consult(&self.0);
        // The papers' results are about finite terms.
        machine.flags.occurs_check = true;
        plan.max_answers = Some(200);
        run(&mut machine, &self.1, plan, polls)
    }
}

/// Tests a property, which says whether it applied, and that it did so to one problem in twenty.
fn for_problems(
    seeds: Range<u64>,
    language: Language,
    property: impl Fn(&Problem) -> Option<bool>,
) {
    let applied = seeds.clone().filter(|&seed| {
        let mut author = Author(Random::new(seed), language);
        let problem = Problem(author.program(), author.call());
        let holds = property(&problem);
        assert_ne!(
            holds,
            Some(false),
            "seed {seed}\n{}?- {}.",
            problem.0,
            problem.1
        );
        holds.is_some()
    });
    assert!(20 * applied.count() > seeds.count(), "it seldom applies");
}

/// Whether each of the `wanted` answers is an instance of one that was `found`.
fn covers(found: &Run, wanted: &Run) -> bool {
    (wanted.answers.iter()).all(|answer| {
        found
            .answers
            .iter()
            .any(|other| is_instance(answer.view(), other.view()))
    })
}

#[test]
fn auto_changes_nothing_that_ends() {
    for_problems(0..400, Language::Full, |problem| {
        let off = problem.run(plan("off", None), 4);
        matches!(off.outcome, Outcome::Exhausted | Outcome::Error).then(|| {
            let auto = problem.run(plan("auto", None), 1000);
            (auto.outcome, auto.answers) == (off.outcome, off.answers)
                && auto.findings.loops.is_empty()
        })
    });
}

#[test]
fn no_answer_follows_a_proof() {
    for (seeds, language) in [(1000..1200, Language::Full), (1500..1600, Language::Pure)] {
        for_problems(seeds, language, |problem| {
            let auto = problem.run(plan("auto", None), 2);
            (auto.outcome == Outcome::Loop).then(|| {
                let off = problem.run(plan("off", None), 15);
                matches!(off.outcome, Outcome::Timeout | Outcome::Memory)
                    && off.answers == auto.answers
            })
        });
    }
}

#[test]
fn pruning_that_claims_to_be_complete_loses_no_answer() {
    for check in [
        "identical",
        "equality",
        "subsumption",
        "variant",
        "rule",
        "lp",
        "unify",
    ] {
        for_problems(2000..2100, Language::Datalog, |problem| {
            let pruned = problem.run(plan(check, Some(Action::Prune)), 8);
            assert!(
                !pruned.findings.lossy()
                    || !["identical", "equality", "subsumption"].contains(&check)
            );
            let claims = pruned.outcome == Outcome::Exhausted && !pruned.findings.lossy();
            (claims && pruned.findings.statistics.pruned > 0).then(|| {
                let tabled = Problem(
                    format!(":- table p/2, q/1, r/0.\n{}", problem.0),
                    problem.1.clone(),
                );
                let all = tabled.run(plan("off", None), 1000);
                covers(&pruned, &all) && covers(&all, &pruned)
            })
        });
    }
}

#[test]
fn pruning_among_impure_goals_admits_each_loss() {
    let (mut lossless, mut lossy) = (0, 0);
    for seed in 6000..6200 {
        let problem = Author(Random::new(seed), Language::Full).circular();
        let mut plain = None;
        for check in [
            "identical",
            "equality",
            "subsumption",
            "variant",
            "rule",
            "lp",
        ] {
            let pruned = problem.run(plan(check, Some(Action::Prune)), 2);
            if pruned.findings.statistics.pruned == 0 || pruned.outcome != Outcome::Exhausted {
                continue;
            }
            let plain = plain.get_or_insert_with(|| problem.run(plan("off", None), 2));
            let loses = !covers(&pruned, plain);
            let invents = plain.outcome == Outcome::Exhausted && !covers(plain, &pruned);
            let admits = pruned.findings.lossy();
            let Problem(program, query) = &problem;
            assert!(
                !invents && (admits || !loses),
                "{check}, seed {seed}\n{program}?- {query}."
            );
            (lossless, lossy) = (lossless + u32::from(!admits), lossy + u32::from(loses));
        }
    }
    assert!(lossless > 100 && lossy > 0, "it seldom applies");
}

#[test]
fn pruning_creates_no_answer() {
    for check in [
        "identical",
        "variant",
        "rule",
        "lp",
        "expanded",
        "size",
        "general",
        "subsumption",
    ] {
        for_problems(3000..3100, Language::Full, |problem| {
            let off = problem.run(plan("off", None), 2);
            let ends = off.outcome == Outcome::Exhausted;
            ends.then(|| covers(&off, &problem.run(plan(check, Some(Action::Prune)), 100)))
        });
    }
}

#[test]
fn a_spread_history_finds_every_answer_that_one_list_finds() {
    for_problems(4000..4200, Language::Datalog, |problem| {
        let [hash, list, clauses, facts] = History::ALL.map(|history| {
            let mut plan = plan("variant", Some(Action::Prune));
            plan.settings.history = history;
            problem.run(plan, 20)
        });
        let ends = |run: &Run| run.outcome == Outcome::Exhausted;
        let agrees = |spread: &Run| !ends(spread) || covers(spread, &list);
        (ends(&list) && list.findings.statistics.pruned > 0)
            .then(|| hash.answers == list.answers && agrees(&clauses) && agrees(&facts))
    });
}

#[test]
fn the_complete_checks_end_on_every_pure_program() {
    for check in ["lp", "expanded", "size"] {
        for_problems(5000..5200, Language::Pure, |problem| {
            let outcome = problem.run(plan(check, None), 2000).outcome;
            (outcome != Outcome::Limit)
                .then_some(matches!(outcome, Outcome::Exhausted | Outcome::Loop))
        });
    }
}
