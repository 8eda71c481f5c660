//! Whether a query still answers, and whether its answers are new.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::loops::Symptom;
use crate::machine::{Cell, Machine};
use crate::term::Atom;

/// Answers larger than this, those with constraints, and distinct answers beyond this many, all count as new.
const LARGEST: usize = 256;
const REMEMBERED: usize = 4096;

pub struct Answer {
    hash: Option<u64>,
    inferences: u64,
}

impl Answer {
    pub fn new(machine: &Machine, variables: &[Cell]) -> Answer {
        let snapshot = machine.terms().snapshot_of(Atom::TRUE, variables, LARGEST);
        Answer {
            hash: (snapshot.whole && !snapshot.vars.iter().any(|&var| machine.is_attributed(var)))
                .then(|| FxBuildHasher.hash_one(&snapshot.term)),
            inferences: machine.inferences(),
        }
    }
}

#[derive(Default)]
pub struct Answers {
    pub count: u64,
    seen: FxHashSet<u64>,
    /// The number of the latest new answer.
    newest: u64,
    /// The inferences made before the latest answer.
    latest_at: u64,
}

impl Answers {
    pub fn add(&mut self, answer: Answer) {
        (self.count, self.latest_at) = (self.count + 1, answer.inferences);
        let remembered = answer.hash.filter(|_| self.seen.len() < REMEMBERED);
        if remembered.is_none_or(|hash| self.seen.insert(hash)) {
            self.newest = self.count;
        }
    }

    pub fn repeats(&self) -> bool {
        self.newest < self.count
    }

    /// Whether there are many, and one came after this many inferences.
    pub fn still_come(&self, since: u64) -> bool {
        self.count > 16 && self.latest_at > since
    }

    pub fn symptom(&self) -> Symptom {
        match self.count >= (2 * self.newest).max(3) {
            true => Symptom::RepeatedAnswers {
                distinct: self.seen.len() as u64,
            },
            false => Symptom::EndlessAnswers,
        }
    }
}
