//! A case is a yes or a no for each question that a run asks about the inputs.
//!
//! A no makes a goal fail. So if Prolog always backtracks over a yes, leaving no trace of it, the no
//! would only have come to the same place sooner, and needs no case of its own.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::analysis::fuel::Fuel;
use crate::term::{Atom, Symbol};

/// An unknown ground term: an input, a part of one, or what a built-in made of one.
pub type Input = usize;

#[derive(Clone)]
pub enum Shape {
    Equal(Input),
    Constant(Symbol),
    Compound(Atom, Range<Input>),
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    /// A yes that every run has so far backtracked over.
    Passing,
    Yes,
    No,
}

#[derive(Default)]
pub struct Case {
    /// The most ancestors that a call may have.
    pub max_depth: usize,
    /// Whether a `dif/2` has been left waiting. From then on any binding may fail.
    pub has_waiting: bool,
    answers: Vec<Answer>,
    asked: usize,
    /// Each passing answer in force: how many choices lay below it, its place, and what it shaped.
    passing: Vec<(usize, usize, Option<Input>)>,
    inputs: usize,
    pub shapes: FxHashMap<Input, Shape>,
    denied: Vec<(Input, Shape)>,
}

impl Case {
    pub fn first(max_depth: usize) -> Case {
        Case {
            max_depth,
            ..Case::default()
        }
    }

    /// Once a run has ended: the case in which the last yes that mattered is a no.
    pub fn next(self) -> Option<Case> {
        let mut answers = self.answers;
        answers.truncate(answers.iter().rposition(|&it| it == Answer::Yes)?);
        answers.push(Answer::No);
        Some(Case {
            answers,
            ..Case::first(self.max_depth)
        })
    }

    pub fn new_inputs(&mut self, count: usize) -> Range<Input> {
        self.inputs += count;
        self.inputs - count..self.inputs
    }

    /// Whether a test succeeds that could go either way.
    pub fn passes(&mut self, choices: usize) -> bool {
        self.ask(choices, None)
    }

    /// Whether an input that has no shape yet has this one.
    pub fn has(&mut self, input: Input, shape: Shape, choices: usize, fuel: &Fuel) -> Option<bool> {
        if self.answers.get(self.asked) == Some(&Answer::No) {
            self.denied.push((input, shape));
            return Some(self.ask(choices, None));
        }
        self.shapes.insert(input, shape);
        for (other, denied) in &self.denied {
            if self.is_known(*other, denied, fuel)? {
                self.shapes.remove(&input);
                // The question keeps its place, so that a later run counts alike.
                return Some(!self.ask(0, None));
            }
        }
        Some(self.ask(choices, Some(input)))
    }

    fn ask(&mut self, choices: usize, shaped: Option<Input>) -> bool {
        if self.asked == self.answers.len() {
            self.answers.push(Answer::Passing);
        }
        let answer = self.answers[self.asked];
        // With no choice below it, a no would end the query.
        if answer == Answer::Passing && choices > 0 {
            self.passing.push((choices, self.asked, shaped));
        }
        self.asked += 1;
        answer != Answer::No
    }

    /// Prolog backtracks, and has this many choices left.
    pub fn retract(&mut self, choices: usize) {
        while let Some((_, _, shaped)) = self.passing.pop_if(|it| it.0 > choices) {
            shaped.and_then(|input| self.shapes.remove(&input));
        }
    }

    /// The answers given since there were this many choices leave a trace, as when a cut follows.
    pub fn settle(&mut self, choices: usize) {
        while let Some((_, place, _)) = self.passing.pop_if(|it| it.0 > choices) {
            self.answers[place] = Answer::Yes;
        }
    }

    /// The input that stands for all that are equal to this one.
    fn leader(&self, mut input: Input) -> Input {
        while let Some(&Shape::Equal(other)) = self.shapes.get(&input) {
            input = other;
        }
        input
    }

    fn is_known(&self, input: Input, shape: &Shape, fuel: &Fuel) -> Option<bool> {
        fuel.spend(1)?;
        let &Shape::Equal(other) = shape else {
            let known = self.shapes.get(&self.leader(input));
            return Some(known.is_some_and(|it| it.begins_as(shape)));
        };
        let mut pending = vec![[input, other]];
        while let Some(pair) = pending.pop() {
            fuel.spend(1)?;
            let [left, right] = pair.map(|it| self.leader(it));
            match (self.shapes.get(&left), self.shapes.get(&right)) {
                _ if left == right => {}
                (Some(left), Some(right)) if left.begins_as(right) => {
                    pending.extend(left.parts().zip(right.parts()).map(<[_; 2]>::from));
                }
                _ => return Some(false),
            }
        }
        Some(true)
    }
}

impl Shape {
    fn parts(&self) -> Range<Input> {
        match self {
            Shape::Compound(_, parts) => parts.clone(),
            _ => 0..0,
        }
    }

    fn begins_as(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Constant(left), Shape::Constant(right)) => left == right,
            (Shape::Compound(left, parts), Shape::Compound(right, others)) => {
                left == right && parts.len() == others.len()
            }
            _ => false,
        }
    }
}
