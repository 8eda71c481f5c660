//! A proof by induction, as data: a list of lemmas. The first says that the witness never ends.

use super::polynomial::Polynomial;
use crate::analysis::nontermination::meaning::Procedure;
use crate::term::FlatTerm;

/// A call of the goal's form raises no error. It may run for ever, and does nothing else but what is
/// listed here. With no answer and no failure, it never comes back.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub procedure: Procedure,
    pub goal: Form,
    /// Each is a tuple of values for the goal's unbound variables. Its own variables are numbered
    /// after the goal's.
    pub answers: Vec<Form>,
    /// The relations that hold if it ends with no answer.
    pub failure: Option<Form>,
    pub reach: Reach,
    /// Advice on which lemma to try first for a goal, as a clause writes it.
    pub uses: Vec<(FlatTerm, usize)>,
}

/// How much of a call's search a lemma describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    FirstAnswer,
    /// All of it, and it is never exhausted.
    Endless,
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Goal,
    Answer(usize),
    Failure,
}

/// A set of terms.
#[derive(Clone, Debug)]
pub struct Form {
    pub term: FlatTerm,
    /// What each variable stands for. With none it is unbound, and apart from all others.
    pub sorts: Vec<Option<Sort>>,
    /// Their unknowns are the sizes of the variables with the same numbers.
    pub relations: Vec<Relation>,
}

/// A set of ground terms, each with a size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    /// The size is 0.
    Any,
    /// The size is 0.
    OneOf(Vec<FlatTerm>),
    /// For an element: the sort of its tower, which makes that a tree.
    Nested,
    /// The size is the value.
    Integer,
    /// The size is the number of layers.
    Tower(Tower),
}

/// A layer wrapped any number of times around a base, as in `s(s(0))` or a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tower {
    /// The variable 0 is what it wraps, and the others are its elements.
    pub layer: FlatTerm,
    pub elements: Vec<Sort>,
    pub base: FlatTerm,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    Zero(Polynomial),
    AtLeastZero(Polynomial),
    Multiple(Polynomial, u32),
}

impl Lemma {
    pub fn form(&mut self, part: Part) -> Option<&mut Form> {
        match part {
            Part::Goal => Some(&mut self.goal),
            Part::Answer(number) => self.answers.get_mut(number),
            Part::Failure => self.failure.as_mut(),
        }
    }

    pub fn parts(&self) -> Vec<Part> {
        let answers = (0..self.answers.len()).map(Part::Answer);
        let outcomes = answers.chain(self.failure.as_ref().map(|_| Part::Failure));
        [Part::Goal].into_iter().chain(outcomes).collect()
    }
}

impl Sort {
    /// What it means as an element of the tower.
    pub fn within<'a>(&'a self, tower: &'a Sort) -> &'a Sort {
        if *self == Sort::Nested { tower } else { self }
    }

    /// Whether it has one term of each size.
    pub fn is_fixed_by_size(&self) -> bool {
        let Sort::Tower(Tower {
            layer, elements, ..
        }) = self
        else {
            return *self == Sort::Integer;
        };
        let grows = layer.view().size() > 1 && layer.view().vars().any(|var| var == 0);
        grows
            && elements
                .iter()
                .all(|it| matches!(it, Sort::OneOf(terms) if terms.len() == 1))
    }
}

impl Relation {
    pub fn polynomial(&self) -> &Polynomial {
        let (Relation::Zero(it) | Relation::AtLeastZero(it) | Relation::Multiple(it, _)) = self;
        it
    }

    /// With these sizes for its unknowns.
    pub fn at(&self, sizes: &[Polynomial]) -> Relation {
        let size = |var: u32| sizes.get(var as usize).cloned().unwrap_or_default();
        match self {
            Relation::Zero(it) => Relation::Zero(it.substitute(&size)),
            Relation::AtLeastZero(it) => Relation::AtLeastZero(it.substitute(&size)),
            Relation::Multiple(it, modulus) => Relation::Multiple(it.substitute(&size), *modulus),
        }
    }
}
