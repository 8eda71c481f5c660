//! On seeded random programs, the prover is asked at many points of a run that nothing stops. The
//! rest of the run must bear out whatever it proves.

use std::any::Any;

use super::*;
use crate::machine::{
    Abort, Admission, Application, Call, Cell, Detail, Exception, Limit, Monitor, Result, Uncaught,
};
use crate::support::random::Random;

/// The calls at which the prover is asked, and the polls after which a run counts as endless.
const ASKED: [u32; 8] = [1, 2, 3, 5, 8, 13, 24, 45];
const POLLS: u32 = 4;
const MOST_ANSWERS: u32 = 200;

struct Author(Random);

impl Author {
    fn pick(&mut self, options: &str) -> String {
        self.0
            .pick(&options.split(" | ").collect::<Vec<_>>())
            .into()
    }

    fn call(&mut self, number: &str) -> String {
        let list = self.pick("L | L | T | T | R | [H|L] | [N|L] | [a|T] | _");
        format!(
            "{}({}, {list})",
            self.pick("p | p | p | q | q"),
            self.pick(number)
        )
    }

    fn test(&mut self) -> String {
        match self.0.below(3) {
            0 => self.pick("L = [_|_] | L = [_, _, _, _|_] | L \\= [] | L == T | H = a | H \\== a | var(H) | nonvar(L) | L = T | R = [H|T] | T = [_|L]"),
            _ => format!(
                "{} {} {}",
                self.pick("N | N | M | N mod 3 | M * M | N + M | M // 4 | abs(N)"),
                self.pick("< | > | =< | >= | =:= | =\\="),
                self.pick("0 | 0 | 1 | 2 | -9 | 25 | 70 | N")
            ),
        }
    }

    fn goal(&mut self) -> String {
        match self.0.below(16) {
            0..5 => self.test(),
            5 | 6 => "!".into(),
            7 => self.call("N | M | _ | 2"),
            8 => format!("\\+ {}", self.goal()),
            9 => format!("({} -> {} ; {})", self.test(), self.goal(), self.goal()),
            10 => format!("({} ; {})", self.goal(), self.goal()),
            11 => format!("{}{})", self.pick("once( | forall(member(H, [a, b]),  | findall(H, member(H, [a, N]), R), call( | ignore("), self.goal()),
            12 => self.pick("assertz(seen(N)) | retract(seen(_)) | \\+ seen(M) | seen(H) | flag(f, H, H + 1)"),
            _ => self.pick(
                "member(H, L) | \\+ member(M, L) | memberchk(H, L) | append(L, [N], R) | append(T, R, L) | append(R, _, L) | length(L, H) | length(L, M) | \
                 between(0, N, H) | between(N, inf, H) | select(H, L, R) | reverse(L, R) | msort(L, R) | _ is 7 // M | repeat",
            ),
        }
    }

    fn goals(&mut self, most: usize) -> String {
        (0..self.0.below(most + 1))
            .map(|_| self.goal() + ", ")
            .collect()
    }

    fn clause(&mut self) -> String {
        let (name, list) = (
            self.pick("p | p | q"),
            self.pick("L | L | [H|T] | [H|T] | [N|T] | [_, _|T]"),
        );
        let step = self.pick("- 1 | - 1 | + 1 | + 1 | - 2 | + 3 | * 2 | // 2 | * -1 | + 0 | + 0.5");
        let body = match self.0.below(7) {
            0 | 1 => {
                let head = format!(
                    "{name}({}, {})",
                    self.pick("0 | 0 | 1 | -12 | 40 | _"),
                    self.pick("[] | [] | _ | [a]")
                );
                return format!("{head}{}.\n", self.pick(" |  |  :- !"));
            }
            2 => format!("{}, N is M {step}, {}", self.call("M"), self.goals(2)),
            3 => format!("M is N {step}, {}, {}", self.test(), self.goals(1)),
            _ => format!(
                "M is N {step}, {}{}, {}",
                self.goals(2),
                self.call("M | M | M | N"),
                self.goals(1)
            ),
        };
        format!("{name}(N, {list}) :- {body}true.\n")
    }

    fn problem(&mut self) -> (String, String) {
        let clauses: String = (0..3 + self.0.below(4)).map(|_| self.clause()).collect();
        let goal = format!(
            "p({}, {})",
            self.pick("0 | 3 | 9 | -3 | N"),
            self.pick("L | L | [] | [a, b, a] | [a|L]")
        );
        let query = match self.0.below(6) {
            0 => format!("findall(L, {goal}, _)"),
            1 | 2 => format!(
                "{goal}, {}",
                self.pick(
                    "length(L, 3) | L = [_] | L = [_, _, _, _, _|_], ! | integer(N), N > 6 | fail"
                )
            ),
            _ => goal,
        };
        (
            format!(":- dynamic(seen/1).\n{clauses}p(z, z). q(z, z).\n"),
            query,
        )
    }
}

#[derive(Default)]
struct Asker {
    calls: u32,
    polls: u32,
    is_silent: bool,
    is_endless: bool,
}

impl Asker {
    fn ask(&mut self, machine: &mut Machine, call: &Call) {
        self.calls += 1;
        if !ASKED.contains(&self.calls) {
            return;
        }
        // Little room hides parts of the terms.
        let room = if self.calls.is_multiple_of(2) {
            400
        } else {
            70
        };
        let mut all = vec![Evidence::gather(machine, call, &mut { room })];
        if machine.outside_state() == 0 && machine.choice_points().len() > 0 {
            let oldest = machine.choice_count() - machine.choice_points().len();
            all.extend(machine.as_at_choice(oldest, usize::MAX, |machine, call| {
                Evidence::gather(machine, call, &mut { room })
            }));
        }
        for evidence in all.iter().flatten() {
            let mut prove = |aim| {
                HangProver
                    .prove(machine, evidence, aim, &mut 12_000)
                    .is_some()
            };
            self.is_silent = self.is_silent || prove(Aim::Silence);
            self.is_endless = self.is_endless || self.is_silent || prove(Aim::Endlessness);
        }
        if self.calls == ASKED[ASKED.len() - 1] {
            machine.detach();
        }
    }
}

impl Monitor for Asker {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        self.polls += 1;
        match self.polls {
            1 => machine.attach(Detail::Calls),
            ..=POLLS => {}
            _ => return Err(Exception::Abort(Abort::Timeout)),
        }
        Ok(())
    }

    fn limit(&mut self, _: &mut Machine, _: Limit) -> bool {
        true
    }

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission> {
        self.ask(machine, call);
        Ok(Admission::Ignore)
    }

    fn apply(&mut self, _: &mut Machine, _: u32, _: &Application) -> Result<bool> {
        Ok(true)
    }

    fn exit(&mut self, _: &mut Machine, _: u32, _: bool) -> Result<()> {
        Ok(())
    }

    fn backtracked(&mut self, _: &mut Machine, _: u32) -> Result<()> {
        Ok(())
    }

    fn retry(&mut self, machine: &mut Machine, call: &Call) -> Result<()> {
        self.ask(machine, call);
        Ok(())
    }

    fn roots(&mut self, _: &mut dyn FnMut(&mut Cell)) {}

    fn bytes(&self) -> usize {
        0
    }
}

/// Whether the run was proved silent, and whether it ended. `None` if it broke a proof.
fn run(program: &str, query: &str) -> Option<(bool, bool)> {
    let mut machine = consult(program);
    machine.limits.memory = 16 << 20;
    let mut query = machine.start(Clause::bare(parse(query).unwrap()));
    machine.set_monitor(Some(Box::<Asker>::default()));
    let mut answers = 0;
    let ends = loop {
        match machine.next(&mut query) {
            Ok(true) if machine.monitor::<Asker>()?.is_silent => return None,
            Ok(true) if answers < MOST_ANSWERS => answers += 1,
            Ok(true) | Err(Uncaught::Abort(_)) => break false,
            Err(Uncaught::Ball { ball, .. }) => {
                break !crate::syntax::writeq(ball.view()).contains("resource_error");
            }
            Ok(false) => break true,
        }
    };
    let asker: Box<dyn Any> = machine.set_monitor(None)?;
    let asker = asker.downcast::<Asker>().ok()?;
    machine.finish(query);
    (!ends || !asker.is_endless).then_some((asker.is_silent, ends))
}

/// `SEEDS=FIRST..END` asks for other programs.
#[test]
fn no_run_breaks_a_proof() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..400".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let (mut proved, mut ended) = (0, 0);
    for seed in seeds.clone() {
        let (program, query) = Author(Random::new(seed)).problem();
        let (is_silent, ends) =
            run(&program, &query).unwrap_or_else(|| panic!("seed {seed}\n{program}?- {query}."));
        (proved, ended) = (proved + usize::from(is_silent), ended + usize::from(ends));
    }
    println!("{proved} hangs were proved, and {ended} queries ended");
    assert!(
        10 * proved.min(ended) > seeds.count(),
        "{proved} and {ended} are too few"
    );
}
