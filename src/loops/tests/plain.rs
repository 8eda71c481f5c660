//! The checks against their plain definitions, on seeded random programs.

use super::*;
use crate::support::plain::{Plain, Shown};
use crate::support::random::Random;
use crate::term::Indicator;

/// Writes recursive programs that count, walk, fill and change terms, tie knots and collect garbage.
struct Author(Random);

impl Author {
    fn variable(&mut self) -> &'static str {
        self.0.pick(&["X", "X", "Y", "Y", "Z", "W"])
    }

    fn term(&mut self) -> String {
        match self.0.below(20) {
            0..12 => self.variable().into(),
            12..14 => self.0.pick(&["a", "[]", "0", "_", "1.5"]).into(),
            14..18 => format!("[{}|{}]", self.term(), self.variable()),
            18 => format!("f({})", self.term()),
            _ => format!("g({}, {})", self.term(), self.term()),
        }
    }

    fn call(&mut self) -> String {
        let name = self.0.pick(&["p", "p", "q"]);
        let arguments = ["X", "Y", "Z"].map(|own| match self.0.below(2) {
            0 => self.term(),
            _ => own.into(),
        });
        format!("{name}({})", arguments.join(", "))
    }

    fn goal(&mut self) -> String {
        let (a, b) = (self.variable(), self.variable());
        match self.0.below(30) {
            0..7 => self.call(),
            7 | 8 => format!("{a} = {}", self.term()),
            9..12 => format!("step({a}, {b})"),
            12 | 13 => format!("change({a}, {})", self.term()),
            14 => format!("overwrite({a}, {})", self.term()),
            15 | 16 => format!("fill({a}, {})", self.0.pick(&["a", "[]", "0", b])),
            17 | 18 => "garbage_collect".into(),
            19 => format!("member({a}, [{}, {}])", self.term(), self.term()),
            20 => format!("append({a}, {}, {b})", self.term()),
            21 => format!("({} ; {})", self.goal(), self.goal()),
            22 => format!("({} -> {} ; true)", self.goal(), self.goal()),
            23 => format!("\\+ \\+ ({})", self.goal()),
            24 => format!("findall({a}, ({}), _)", self.goal()),
            25 => format!("catch((({}), throw(x)), x, true)", self.goal()),
            26 => format!("dif({a}, b)"),
            27 => format!("call(({}, {}))", self.goal(), self.goal()),
            _ => self.0.pick(&["!", "true", "fail"]).into(),
        }
    }

    fn program(&mut self) -> String {
        let mut text = format!(
            "{}
             step(X, Y) :- integer(X), !, ( X > 9 -> Y is X - 2 ; Y is X + 3 ).
             step(X, Y) :- atom(X), !, atom_concat(X, x, Y).
             step(X, Y) :- ( compound(X) -> arg(1, X, Y) ; Y = [X] ).
             change(X, Y) :- ( compound(X) -> setarg(1, X, Y) ; true ).
             overwrite(X, Y) :- ( compound(X) -> nb_setarg(1, X, Y) ; true ).
             fill(X, Y) :- ( term_variables(X, [Z|_]) -> Z = Y ; true ).
             array(A) :- findall(c, between(1, 64, _), L), A =.. [a, _, _|L].\n",
            self.0.pick(&["", "", ":- dynamic(q/3)."])
        );
        for name in ["p", "q", "p", "q", self.0.pick(&["p", "q"])] {
            let mut goals: Vec<_> = (0..self.0.below(4)).map(|_| self.goal()).collect();
            goals.extend((self.0.below(3) > 0).then(|| self.call()));
            goals.extend(goals.is_empty().then(|| "true".into()));
            let head = ["X", "Y", "Z"].map(|own| match self.0.below(8) {
                0 => self.term(),
                1 => format!("[W|{own}]"),
                _ => own.into(),
            });
            let head = head.join(", ");
            text += &format!("{name}({head}) :- {}.\n", goals.join(", "));
        }
        text
    }

    fn query(&mut self) -> String {
        let values = [
            "A",
            "B",
            "_",
            "[a, b, a, b]",
            "[A, B, C, D]",
            "[[], [a], B]",
            "2",
            "20",
            "c",
            "f(f(f(A)))",
            "Array",
            "g(C, [0, 0|D])",
        ];
        let values = [(); 3].map(|()| self.0.pick(&values)).join(", ");
        format!("array(Array), p({values})")
    }
}

/// The answers of a query, and the chain and the count of each report.
type Observed = (Vec<FlatTerm>, Vec<(Vec<Shown>, u64)>);

fn plainly(program: &str, query: &str, mut plain: Plain, most: usize) -> Option<Observed> {
    let (mut machine, goal) = (consult(program), Clause::bare(parse(query).unwrap()));
    let (mut query, mut answers) = (machine.start(goal.clone()), Vec::new());
    machine.set_monitor(Some(Box::new(plain)));
    while answers.len() < most {
        match machine.next(&mut query) {
            Ok(true) => answers.push(instance(&mut machine, &goal, &query)),
            Err(Uncaught::Abort(_)) => return None,
            _ => break,
        }
    }
    let monitor: Box<dyn Any> = machine.set_monitor(None)?;
    plain = *monitor.downcast().ok()?;
    let reports = plain.flagged.into_iter().map(|it| (it.chain, it.times));
    Some((answers, reports.collect()))
}

/// Whether the two flag anything, once they are seen to agree.
fn agree(program: &str, query: &str, check: &'static str, seed: u64) -> bool {
    const ANSWERS: usize = 20;
    let (prunes, links) = (
        seed.is_multiple_of(3),
        2 + usize::from(seed.is_multiple_of(5)),
    );
    let program = &format!("{program}limited(Goal) :- call_with_inference_limit(Goal, 200, _).\n");
    let query = format!("limited(({query}))");
    let plain = Plain::new(check, links, prunes, parse(&query).unwrap());
    let Some(mut expected) = plainly(program, &query, plain, ANSWERS) else {
        return false;
    };
    let mut plan = plan(
        check,
        Some(if prunes { Action::Prune } else { Action::Warn }),
    );
    (plan.settings.depth_bound, plan.settings.repetitions) = (links, links + 1);
    // The first calls of a query are also in a window of `auto`, and take another way.
    (plan.max_answers, plan.directive) = (Some(ANSWERS as u64), !seed.is_multiple_of(4));
    let run = run(&mut consult(program), &query, plan, u64::MAX);
    let reports = run.findings.loops.iter().filter(|it| it.check == check);
    let show = |link: &Link| {
        let number = link.clause.as_ref().map(|clause| clause.number);
        (link.goal.clone(), link.repeats, link.negated, number)
    };
    let reports = reports.map(|it| (it.chain.iter().map(show).collect(), it.times));
    let mut found: Observed = (run.answers, reports.collect());
    if run.outcome == Outcome::Loop {
        // Pruning was unsafe here, which the reference cannot tell. Such a report may repeat a place.
        expected.0.truncate(found.0.len());
        found.1.truncate(found.1.len().max(2) - 1);
        expected.1.truncate(found.1.len());
    }
    // A place that has had its warning is left alone, unless the histories' counts need it.
    if run.outcome == Outcome::Loop || !prunes && check != "variant" {
        (found.1.iter_mut().chain(&mut expected.1)).for_each(|report| report.1 = 0);
    }
    let written = |(answers, reports): &Observed| {
        let link = |it: &Shown| format!("{} {:?}", writeq(it.0.view()), (it.1, it.2, it.3));
        let chain = |it: &(Vec<Shown>, u64)| (it.0.iter().map(link).collect::<Vec<_>>(), it.1);
        format!(
            "{} answers, {:#?}",
            answers.len(),
            Vec::from_iter(reports.iter().map(chain))
        )
    };
    assert!(
        found == expected,
        "{check}, seed {seed}\n{program}?- {query}.\nfound {}\nexpected {}",
        written(&found),
        written(&expected)
    );
    !found.1.is_empty()
}

/// `LARIAT_SEEDS` asks for more.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let more = std::env::var("LARIAT_SEEDS").ok();
    0..more.and_then(|it| it.parse().ok()).unwrap_or(count)
}

fn agree_on_recursions(checks: &[&'static str], count: u64) {
    for check in checks {
        let flagged = seeds(count).filter(|&seed| {
            let mut author = Author(Random::new(seed));
            agree(&author.program(), &author.query(), check, seed)
        });
        assert!(
            10 * flagged.count() > seeds(count).count(),
            "{check} seldom flags"
        );
    }
}

#[test]
fn identical_and_variant_flag_what_their_definitions_do() {
    agree_on_recursions(&["identical", "variant"], 150);
}

#[test]
fn lp_and_expanded_flag_what_their_definitions_do() {
    agree_on_recursions(&["lp", "expanded"], 120);
}

#[test]
fn the_looser_checks_flag_what_their_definitions_do() {
    agree_on_recursions(&["instance", "general", "unify", "size"], 30);
}

#[test]
fn the_checks_agree_with_their_definitions_among_effects() {
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        random.has_effects = true;
        let program = format!(":- dynamic(d/1).\n{}", random.program());
        let check = random.pick(&["identical", "variant", "lp", "expanded"]);
        agree(&program, &random.query(), check, seed);
    }
}

/// Counts work in polls, which come after so many calls, comparisons and copied symbols.
#[test]
fn a_long_list_takes_linear_work_and_room() {
    let program = include_str!("../../../benches/walks.pl");
    for check in ["identical", "variant", "lp", "expanded"] {
        let mut machine = consult(program);
        for walk in machine.clauses(
            machine
                .find_own(Indicator::new(Atom::new("walk"), 2))
                .unwrap(),
        ) {
            let name = writeq(walk.head().args().next().unwrap());
            let query = format!("walk({name}, 10000)");
            let run = run(&mut machine, &query, plan(check, Some(Action::Warn)), 400);
            assert_eq!(
                run.answers.len(),
                1,
                "{query} under {check}: {:?}",
                run.outcome
            );
        }
    }
}
