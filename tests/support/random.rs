//! Seeded random programs with every control construct.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

const ARITIES: [usize; 6] = [3, 2, 1, 2, 0, 7];

pub struct Random {
    numbers: TestRng,
    /// Whether goals may change terms and clauses, throw, and leave goals waiting or for cleanup.
    pub has_effects: bool,
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random {
            numbers: TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)),
            has_effects: false,
        }
    }

    /// A number from 0 up to, but without, `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.numbers.random_range(0..bound)
    }

    pub fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// The text of a program for `p0` to `p5`. Most calls go to later predicates, so most queries end.
    pub fn program(&mut self) -> String {
        let mut text = String::from("n(0). n(1). n(2).\n");
        for predicate in 0..ARITIES.len() {
            for _ in 0..1 + self.below(4) {
                text += &self.call(predicate);
                if predicate + 1 < ARITIES.len() && self.below(4) > 0 {
                    let goals: Vec<_> = (0..1 + self.below(3))
                        .map(|_| self.goal(predicate, 2))
                        .collect();
                    text += &format!(" :- {}", goals.join(", "));
                }
                text += ".\n";
            }
        }
        text
    }

    /// A small program for `p/2` and `q/2` that often loops, and a mode of `p/2`.
    pub fn recursive_program(&mut self) -> (String, String) {
        let call = |this: &mut Random, name: &str| {
            let terms = [
                "X", "X", "Y", "Y", "Z", "_", "0", "[]", "s(X)", "s(Y)", "[X|Y]",
            ];
            format!("{name}({}, {})", this.pick(&terms), this.pick(&terms))
        };
        let goal = |this: &mut Random| match (this.pick(&["p", "q"]), this.below(14)) {
            (name, 0..8) => call(this, name),
            (name, 8) => format!("\\+ {}", call(this, name)),
            (name, 9) => format!("( {} -> X = Y ; {} )", call(this, name), call(this, "q")),
            (_, 10 | 11) => "!".into(),
            _ => this
                .pick(&[
                    "X > 0",
                    "Z is X + 1",
                    "Z is Y - 1",
                    "X \\= Y",
                    "var(X)",
                    "X == Y",
                ])
                .into(),
        };
        let mut text = String::new();
        for name in ["p", "p", "q", "q", self.pick(&["p", "q"])] {
            text += &call(self, name);
            for separator in [" :- ", ", ", ", "].into_iter().take(self.below(4)) {
                text += &(separator.to_owned() + &goal(self));
            }
            text += ".\n";
        }
        (
            text,
            self.pick(&["p(i,i)", "p(i,o)", "p(o,i)", "p(o,o)"]).into(),
        )
    }

    pub fn query(&mut self) -> String {
        let predicate = self.below(3);
        match self.below(3) {
            0 => self.goal(0, 2),
            _ => self.call(predicate),
        }
    }

    fn call(&mut self, predicate: usize) -> String {
        let args: Vec<_> = (0..ARITIES[predicate]).map(|_| self.term(2)).collect();
        match args.is_empty() {
            true => format!("p{predicate}"),
            false => format!("p{predicate}({})", args.join(", ")),
        }
    }

    fn var(&mut self) -> &'static str {
        self.pick(&["A", "B", "C", "D", "E", "F", "G"])
    }

    fn term(&mut self, depth: usize) -> String {
        let args =
            |this: &mut Random, count| (0..count).map(|_| this.term(depth - 1)).collect::<Vec<_>>();
        match self.below(if depth == 0 { 24 } else { 31 }) {
            0..16 => self.var().into(),
            16..19 => "_".into(),
            19..24 => self.pick(&["a", "[]", "0", "1", "2"]).into(),
            24..27 => format!("[{}]", args(self, 2).join("|")),
            27 => format!("f({})", args(self, 1).join(", ")),
            28 | 29 => format!("g({})", args(self, 2).join(", ")),
            _ => format!("h({})", args(self, 7).join(", ")),
        }
    }

    fn effect(&mut self, caller: usize, depth: usize) -> String {
        let inner = |this: &mut Random| this.goal(caller, depth - 1);
        let (var, term) = (self.var(), self.term(1));
        match self.below(if depth == 0 { 6 } else { 11 }) {
            0 | 1 => format!(
                "Box{var} = g({var}, _), {}(1, Box{var}, {term}), {} = Box{var}",
                self.pick(&["setarg", "setarg", "nb_setarg"]),
                self.var()
            ),
            2 => format!("{}(d({term}))", self.pick(&["asserta", "assertz"])),
            3 | 4 => format!("{}(d({term}))", self.pick(&["retract", "call"])),
            5 => format!("dif({var}, {term})"),
            6 | 7 => format!(
                "call_cleanup(({}), assertz(d({})))",
                inner(self),
                self.pick(&["a", "0"])
            ),
            8 => format!("catch((({}), throw({term})), {var}, true)", inner(self)),
            _ => format!("freeze({var}, ({}))", inner(self)),
        }
    }

    fn goal(&mut self, caller: usize, depth: usize) -> String {
        if self.has_effects && self.below(3) == 0 {
            return self.effect(caller, depth);
        }
        let inner = |this: &mut Random| this.goal(caller, depth - 1);
        let (var, other) = (self.var(), self.var());
        let order = self.pick(&["<", "=<", ">", ">=", "=:=", "=\\="]);
        match self.below(if depth == 0 { 17 } else { 30 }) {
            0..6 => {
                let first = if self.below(12) == 0 { 0 } else { caller + 1 };
                let callee = first + self.below(ARITIES.len() - first);
                self.call(callee)
            }
            6 | 7 => format!("{} = {}", self.term(2), self.term(2)),
            8 => format!(
                "{var} {} {}",
                self.pick(&["==", "\\==", "\\="]),
                self.term(1)
            ),
            9 => format!(
                "{}({var})",
                self.pick(&["var", "nonvar", "atom", "integer"])
            ),
            10 | 11 => "!".into(),
            12 => self.pick(&["true", "true", "fail"]).into(),
            13 => format!("n({var})"),
            14 => format!("n({var}), {other} is {var} * 2 - 1"),
            15 => format!("n({var}), n({other}), {var} + 1 {order} {other}"),
            16 => format!("{var} {order} {}", self.pick(&["1", other])),
            17..20 => format!("({}, {})", inner(self), inner(self)),
            20 | 21 => format!("({} ; {})", inner(self), inner(self)),
            22..25 => format!(
                "({} {} {} ; {})",
                inner(self),
                self.pick(&["->", "->", "*->"]),
                inner(self),
                inner(self)
            ),
            25 => format!("({} -> {})", inner(self), inner(self)),
            26 | 27 => format!("\\+ ({})", inner(self)),
            28 => format!("{}(({}))", self.pick(&["call", "once"]), inner(self)),
            _ => format!(
                "findall({}, ({}), Bag{var}), {other} = Bag{var}",
                self.term(1),
                inner(self)
            ),
        }
    }
}
