//! One case of a lemma: an answer to each question that its run asks about sizes and outcomes.

use super::facts::Facts;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::induction::lemma::{Lemma, Part, Relation, Sort};
use crate::analysis::nontermination::induction::polynomial::Polynomial;

/// The most questions in a case.
const MAX_QUESTIONS: usize = 80;

/// Why a lemma, given by its number, is not proved as it stands.
pub enum Objection<'a> {
    /// The relations of this part do not follow from these facts, for these sizes.
    Unproved(usize, Part, Facts<'a>, Vec<Polynomial>),
    /// It describes the first answer, and a caller asks for more.
    Resumed(usize),
    /// It is said to be endless, and may be exhausted.
    Exhausted(usize),
}

/// An unknown ground term.
#[derive(Clone)]
pub struct Parameter<'a> {
    pub sort: &'a Sort,
    pub size: Polynomial,
    /// Once it is known: which of a few terms it is, or the first parameter of a tower's outer layer.
    pub parts: Option<usize>,
}

pub struct Case<'a> {
    pub lemmas: &'a [Lemma],
    pub lemma: &'a Lemma,
    pub facts: Facts<'a>,
    pub parameters: Vec<Parameter<'a>>,
    /// The answers to the questions. The first ones repeat those of an earlier case.
    path: Vec<usize>,
    asked: usize,
    /// How the cases begin that branch off from this one.
    pub others: Vec<Vec<usize>>,
    pub objections: Vec<Objection<'a>>,
    pub writes: bool,
    /// Whether nothing is left to show.
    pub is_closed: bool,
}

impl<'a> Case<'a> {
    pub fn new(
        lemmas: &'a [Lemma],
        lemma: &'a Lemma,
        path: Vec<usize>,
        fuel: &'a Fuel<'a>,
    ) -> Case<'a> {
        Case {
            lemmas,
            lemma,
            facts: Facts::new(fuel),
            parameters: Vec::new(),
            path,
            asked: 0,
            others: Vec::new(),
            objections: Vec::new(),
            writes: false,
            is_closed: false,
        }
    }

    /// Stops the run without rejecting the proof.
    pub fn close<T>(&mut self) -> Option<T> {
        self.is_closed = true;
        None
    }

    /// Whether no earlier case has come this way.
    fn is_new(&self) -> bool {
        self.asked == self.path.len()
    }

    /// Takes one of the possible answers, and leaves the others to cases of their own.
    pub fn choose(&mut self, possible: impl FnOnce(&Facts) -> Vec<usize>) -> Option<usize> {
        if self.is_new() {
            let mut possible = possible(&self.facts);
            let Some(taken) = possible.pop() else {
                return self.close();
            };
            let others = possible
                .into_iter()
                .map(|it| [&self.path[..], &[it]].concat());
            self.others.extend(others);
            self.path.push(taken);
        }
        self.asked += 1;
        (self.asked <= MAX_QUESTIONS).then(|| self.path[self.asked - 1])
    }

    pub fn is_at_least_zero(&mut self, value: Polynomial) -> Option<bool> {
        let sides = [value.complement(), value].map(Relation::AtLeastZero);
        let side = self.choose(|facts| {
            let certain = (0..2).rfind(|&it| facts.entails(&sides[it]));
            certain.map_or(vec![0, 1], |it| vec![it])
        })?;
        self.facts.assume(&sides[side]);
        Some(side == 1)
    }

    pub fn are_equal(&mut self, left: &Polynomial, right: &Polynomial) -> Option<bool> {
        Some(
            self.is_at_least_zero(left.minus(right))?
                && self.is_at_least_zero(right.minus(left))?,
        )
    }

    pub fn assume(&mut self, relations: &[Relation], sizes: &[Polynomial]) -> Option<()> {
        relations
            .iter()
            .for_each(|it| self.facts.assume(&it.at(sizes)));
        match self.is_new() && self.facts.is_contradictory() {
            true => self.close(),
            false => Some(()),
        }
    }

    pub fn require(
        &mut self,
        (lemma, part): (usize, Part),
        relations: &[Relation],
        sizes: &[Polynomial],
    ) {
        if self.is_new() && !relations.iter().all(|it| self.facts.entails(&it.at(sizes))) {
            let objection = Objection::Unproved(lemma, part, self.facts.clone(), sizes.to_vec());
            self.objections.push(objection);
        }
    }

    /// A new parameter, by its number.
    pub fn add(&mut self, sort: &'a Sort, size: Option<Polynomial>) -> usize {
        let size = size.unwrap_or_else(|| match sort {
            Sort::Any | Sort::OneOf(_) | Sort::Nested => Polynomial::default(),
            Sort::Integer | Sort::Tower(_) => self.facts.new_unknown(),
        });
        if let Sort::Tower(_) = sort {
            self.facts.assume(&Relation::AtLeastZero(size.clone()));
        }
        self.parameters.push(Parameter {
            sort,
            size,
            parts: None,
        });
        self.parameters.len() - 1
    }
}
