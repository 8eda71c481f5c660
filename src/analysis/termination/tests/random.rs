//! Seeded random programs, checked against the reference solver.

use super::posed;
use crate::analysis::termination::check::check;
use crate::analysis::termination::ordered::Ordered;
use crate::analysis::termination::search::prove;
use crate::analysis::termination::semantics::substitute;
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::syntax::{parse, writeq};
use crate::term::{FlatTerm, Symbol};

/// Small, heavily recursive programs for `p/2`, `q/2` and `r/2`.
pub struct Writer {
    random: Random,
    /// Whether the data are integers instead of structures.
    counts: bool,
    pub is_pure: bool,
    pub callees: &'static [&'static str],
}

impl Writer {
    pub fn new(seed: u64) -> Writer {
        Writer {
            random: Random::new(seed),
            counts: seed.is_multiple_of(3),
            is_pure: false,
            callees: &["p", "q", "r"],
        }
    }

    fn clauses(&mut self) -> Vec<String> {
        ["p", "p", "p", "q", "q", "r", "r"]
            .map(|name| self.clause(name))
            .into()
    }

    pub fn clause(&mut self, name: &str) -> String {
        let head = match self.counts {
            true => format!(
                "{name}({})",
                self.random
                    .pick(&["A, B", "A, B", "A, B", "0, B", "A, A", "A, 1"])
            ),
            false => format!("{name}({}, {})", self.term(2), self.term(1)),
        };
        let mut goals: Vec<_> = (0..self.random.below(3)).map(|_| self.goal(1)).collect();
        goals.push(if self.random.below(2) == 0 {
            self.call()
        } else {
            "true".into()
        });
        format!("{head} :- {}.\n", goals.join(", "))
    }

    fn term(&mut self, depth: usize) -> String {
        let var = self.random.pick(&["A", "A", "B", "B", "C"]);
        match (
            self.counts,
            self.random.below(if depth == 0 { 5 } else { 9 }),
        ) {
            (_, 0..4) => var.into(),
            (true, 4) => self.random.pick(&["0", "1", "2", "-1"]).into(),
            (true, _) => format!(
                "({var} {} {})",
                self.random.pick(&["-", "-", "+", "//", "mod"]),
                self.term(0)
            ),
            (false, 4) => self.random.pick(&["0", "[]", "_"]).into(),
            (false, 5 | 6) => format!("s({})", self.term(depth - 1)),
            (false, _) => format!("[{}|{}]", self.term(0), self.term(depth - 1)),
        }
    }

    fn call(&mut self) -> String {
        let depths = [self.random.below(3) / 2, self.random.below(2)];
        let [first, second] = depths.map(|depth| self.term(depth + usize::from(self.counts)));
        format!("{}({first}, {second})", self.random.pick(self.callees))
    }

    fn goal(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 10 } else { 14 }) {
            _ if self.is_pure && !self.counts => self.call(),
            0 | 1 => self.call(),
            2 | 3 => format!("{}, !", self.goal(0)),
            4..9 if self.counts => {
                let order = self
                    .random
                    .pick(&["<", "=<", ">", ">", ">=", "=:=", "=\\="]);
                format!("{} {order} {}", self.random.pick(&["A", "B"]), self.term(0))
            }
            _ if self.counts && depth == 0 => format!("C is {}", self.term(1)),
            4..8 => format!(
                "{} {} {}",
                self.term(0),
                self.random.pick(&["=", "=", "\\=", "==", "\\=="]),
                self.term(1)
            ),
            8 => format!(
                "{}({})",
                self.random.pick(&["var", "nonvar", "atom", "integer"]),
                self.term(0)
            ),
            9 => self.goal(0),
            10 | 11 => {
                let arrow = self.random.pick(&["->", "->", "*->", ","]);
                format!(
                    "({} {arrow} {} ; {})",
                    self.goal(0),
                    self.goal(0),
                    self.goal(0)
                )
            }
            12 => format!(
                "{}(({}, {}))",
                self.random.pick(&["\\+", "once", "call"]),
                self.goal(0),
                self.goal(0)
            ),
            _ => format!("findall({}, {}, Bag), C = Bag", self.term(0), self.call()),
        }
    }

    fn mode(&mut self) -> &'static str {
        self.random.pick(&[
            "p(i,i)",
            "p(i,i)",
            "p(i,o)",
            "p(o,i)",
            "p(o,o)",
            "p([o,o],i)",
            "p(X,X)",
        ])
    }

    fn ground(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 1 } else { 4 }) {
            _ if self.counts => (self.random.below(8) as i32 - 3).to_string(),
            0 => self.random.pick(&["0", "[]", "a", "1"]).into(),
            1 => format!("s({})", self.ground(depth - 1)),
            _ => format!("[{}|{}]", self.ground(depth / 2), self.ground(depth - 1)),
        }
    }

    fn instance(&mut self, query: &Query) -> FlatTerm {
        let value = |var| match query.is_input(var) {
            true => parse(&self.ground(3)).unwrap(),
            false => FlatTerm::leaf(Symbol::Var(var)),
        };
        let values: Vec<_> = (0..query.goal.view().var_bound()).map(value).collect();
        let values: Vec<_> = values.iter().map(FlatTerm::view).collect();
        substitute(query.goal.view(), &values)
    }

    /// An instance of the query that does not end on the reference solver, if one turns up.
    pub fn endless_instance(&mut self, problem: &Problem, query: &Query) -> Option<String> {
        let mut instances = (0..8).map(|_| self.instance(query));
        instances
            .find(|goal| !ends(problem, goal))
            .map(|goal| writeq(goal.view()))
    }
}

fn ends(problem: &Problem, goal: &FlatTerm) -> bool {
    matches!(
        solve(&problem.program, goal.view(), STEPS).end,
        End::Exhausted | End::Error
    )
}

const SEEDS: u64 = 150;
const STEPS: usize = 100_000;

#[test]
fn what_is_proved_ends_on_the_reference_solver() {
    let (mut recursive, budget) = (0, Budget::default());
    for seed in 0..SEEDS {
        let mut writer = Writer::new(seed);
        let (text, mode) = (writer.clauses().concat(), writer.mode());
        let (problem, query) = posed(&text, mode);
        let found = prove(&problem, &query, &budget).ok();
        let is_ordered = matches!(
            Ordered.attempt(&problem, &query, &budget),
            Attempt::Terminating { .. }
        );
        if found.is_some() || is_ordered {
            assert_eq!(
                writer.endless_instance(&problem, &query),
                None,
                "seed {seed}\n{text}"
            );
        }
        recursive += u64::from(
            found.is_some_and(|it| it.model.components().iter().any(|it| !it.rules.is_empty())),
        );
    }
    assert!(
        recursive > SEEDS / 20,
        "only {recursive} proofs were about a recursion"
    );
}

#[test]
fn a_proof_does_not_pass_for_a_program_altered_to_loop() {
    let (mut rejected, budget) = (0, Budget::default());
    for seed in SEEDS..2 * SEEDS {
        let mut writer = Writer::new(seed);
        let (clauses, mode) = (writer.clauses(), writer.mode());
        let (problem, query) = posed(&clauses.concat(), mode);
        let Ok(found) = prove(&problem, &query, &budget) else {
            continue;
        };
        for (index, original) in clauses.iter().enumerate() {
            let mut altered = clauses.clone();
            altered[index] = writer.clause(&original[..1]);
            let (problem, _) = posed(&altered.concat(), mode);
            if check(&found.proof, &problem, &query, &budget) {
                assert_eq!(
                    writer.endless_instance(&problem, &query),
                    None,
                    "seed {seed}\n{}",
                    altered.concat()
                );
            } else {
                rejected += 1;
            }
        }
    }
    assert!(rejected > SEEDS / 5, "only {rejected} alterations mattered");
}

/// Most mistakes about what a predicate can answer do not show as a loop. So this takes a true
/// answer, and adds a caller that loops just when it gets that answer, or one that is not ground.
#[test]
fn a_loop_that_rests_on_a_true_answer_is_never_proved() {
    const WALK: &str = "walk(s(X)) :- walk(X). walk([X|Y]) :- (walk(X) ; walk(Y)).";
    let (mut tried, budget) = (0, Budget::default());
    for seed in 2 * SEEDS..3 * SEEDS {
        let mut writer = Writer::new(seed);
        let (text, mode) = (writer.clauses().concat(), writer.mode());
        let (problem, query) = posed(&text, mode);
        if prove(&problem, &query, &budget).is_err() {
            continue;
        }
        for goal in [(); 3].map(|()| writer.instance(&query)) {
            let Some(answer) = solve(&problem.program, goal.view(), STEPS).answers.pop() else {
                continue;
            };
            let (answer, again) = (
                writeq(answer.view()),
                writeq(goal.view().rename(|it| it + 99).view()),
            );
            let mut sequels = vec![format!("p(A, B) = {answer}, top{}", &again[1..])];
            if answer.contains('_') {
                sequels.push("(walk(A) ; walk(B))".into());
                sequels.push(format!(
                    "p(A, _) = {answer}, A = {}, walk(B)",
                    writer.ground(1)
                ));
            }
            for sequel in sequels {
                let text = format!("{text} {WALK} top(A, B) :- p(A, B), {sequel}.");
                let (problem, query) = posed(&text, &mode.replacen('p', "top", 1));
                let start = parse(&again.replacen('p', "top", 1)).unwrap();
                let is_proved = prove(&problem, &query, &budget).is_ok();
                assert!(
                    !is_proved || ends(&problem, &start),
                    "seed {seed}: {again}\n{text}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > SEEDS / 10, "only {tried} answers were tried");
}
