//! The well-founded model of the conditional answers of a component.
//!
//! Known truth values are propagated through the rules, and when that stalls, the answers that
//! only support each other (the greatest unfounded set) are false.

use rustc_hash::FxHashMap;

use super::answers::Truth;
use super::store::{Store, TableId};

/// A table and the number of one of its answers.
pub type Answer = (TableId, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Positive(Answer),
    /// The negation of a ground call.
    Negative(TableId),
    Undefined,
}

/// One derivation of an answer, and the literals that were delayed in it.
pub struct Derivation {
    pub head: Answer,
    pub body: Box<[Literal]>,
}

struct Solver<'a> {
    store: &'a mut Store,
    rules: &'a [Derivation],
    /// For each rule, its literals not known to be true; none once one is false.
    open: Vec<Option<usize>>,
    /// For each answer, its rules that have no false literal.
    support: FxHashMap<Answer, usize>,
    /// For each answer, the rules that use it, and whether positively.
    uses: FxHashMap<Answer, Vec<(usize, bool)>>,
    /// Answers whose new truth values are not yet propagated.
    decided: Vec<Answer>,
}

/// Makes each answer true or false that is so in the model.
pub fn solve(store: &mut Store, rules: &[Derivation]) {
    let (support, uses) = Default::default();
    let open = rules.iter().map(|rule| Some(rule.body.len())).collect();
    let mut solver = Solver {
        store,
        rules,
        open,
        support,
        uses,
        decided: Vec::new(),
    };
    rules
        .iter()
        .for_each(|rule| *solver.support.entry(rule.head).or_default() += 1);
    let mut known = Vec::new();
    for (number, rule) in rules.iter().enumerate() {
        for (answer, positive) in rule.body.iter().filter_map(|literal| literal.atom()) {
            match solver.truth(answer) {
                Truth::Unknown => solver
                    .uses
                    .entry(answer)
                    .or_default()
                    .push((number, positive)),
                truth => known.push((number, (truth == Truth::True) == positive)),
            }
        }
    }
    known
        .into_iter()
        .for_each(|(rule, holds)| solver.learn(rule, holds));
    loop {
        solver.propagate();
        solver
            .unfounded()
            .into_iter()
            .for_each(|answer| solver.decide(answer, Truth::False));
        if solver.decided.is_empty() {
            return;
        }
    }
}

impl Literal {
    fn atom(self) -> Option<(Answer, bool)> {
        match self {
            Literal::Positive(answer) => Some((answer, true)),
            Literal::Negative(table) => Some(((table, 0), false)),
            Literal::Undefined => None,
        }
    }
}

impl Solver<'_> {
    fn truth(&self, (table, answer): Answer) -> Truth {
        self.store.tables[table]
            .answers
            .truths
            .get(answer)
            .copied()
            .unwrap_or(Truth::False)
    }

    fn decide(&mut self, answer: Answer, truth: Truth) {
        if self.truth(answer) == Truth::Unknown {
            self.store.tables[answer.0].answers.truths[answer.1] = truth;
            self.decided.push(answer);
        }
    }

    /// Notes that a literal of a rule is true or false.
    fn learn(&mut self, rule: usize, holds: bool) {
        let (Some(open), head) = (self.open[rule], self.rules[rule].head) else {
            return;
        };
        self.open[rule] = holds.then(|| open - 1);
        let support = self.support.entry(head).or_default();
        *support -= usize::from(!holds);
        if *support == 0 {
            self.decide(head, Truth::False);
        } else if self.open[rule] == Some(0) {
            self.decide(head, Truth::True);
        }
    }

    fn propagate(&mut self) {
        while let Some(answer) = self.decided.pop() {
            let is_true = self.truth(answer) == Truth::True;
            for (rule, positive) in self.uses.remove(&answer).unwrap_or_default() {
                self.learn(rule, is_true == positive);
            }
        }
    }

    /// The unknown answers that cannot be derived even if every unknown negation holds.
    fn unfounded(&self) -> Vec<Answer> {
        let mut lacking = vec![0; self.rules.len()];
        self.uses
            .values()
            .flatten()
            .for_each(|&(rule, positive)| lacking[rule] += usize::from(positive));
        let mut unfounded = self.support.clone();
        let mut ready: Vec<_> = (0..self.rules.len())
            .filter(|&rule| lacking[rule] == 0)
            .collect();
        while let Some(rule) = ready.pop() {
            let head = self.rules[rule].head;
            if self.open[rule].is_some() && unfounded.remove(&head).is_some() {
                for &(user, _) in self
                    .uses
                    .get(&head)
                    .into_iter()
                    .flatten()
                    .filter(|(_, positive)| *positive)
                {
                    lacking[user] -= 1;
                    ready.extend((lacking[user] == 0).then_some(user));
                }
            }
        }
        unfounded.into_keys().collect()
    }
}
