//! What the tracer knows of each goal in a box, and which calls are like an ancestor.

use std::iter::successors;
use std::ops::{Index, IndexMut};

use super::names::Named;
use crate::machine::{ProcedureId, SiteId, Tried};
use crate::relation::is_embedded;
use crate::term::Symbol;

/// A call is compared with this many ancestors, and may embed one of so many of its own predicate.
const ANCESTORS: usize = 400;
const KIN: usize = 24;

pub struct Frame {
    pub level: usize,
    pub parent: Option<usize>,
    pub depth: usize,
    pub procedure: ProcedureId,
    pub site: Option<SiteId>,
    /// The goal as it was called.
    pub goal: Named,
    /// The latest that was tried for it.
    pub clause: Option<Tried>,
    pub mark: Option<Mark>,
    /// Whether it is one of the library's inner steps.
    pub is_inner: bool,
    /// The ports passed before its call.
    pub born: u64,
    /// Its place, from 1, among the calls that may belong to the loop that is sought.
    pub number: Option<u64>,
    /// Its Redo ports, and those of them that came before the query's latest answer.
    pub redos: u64,
    pub early_redos: u64,
}

/// How a call is like an ancestor.
#[derive(Clone, Copy)]
pub struct Mark {
    pub ancestor: usize,
    /// Whether it is a variant of it. Otherwise it embeds it.
    pub repeats: bool,
    /// How many marked calls lead here, one from the other, and when the first one's ancestor was born.
    pub rounds: u64,
    pub since: u64,
}

/// In the order of their levels. Those whose boxes have gone stay until their levels are used again.
#[derive(Default)]
pub struct Frames(Vec<Frame>);

impl Index<usize> for Frames {
    type Output = Frame;

    fn index(&self, id: usize) -> &Frame {
        &self.0[id]
    }
}

impl IndexMut<usize> for Frames {
    fn index_mut(&mut self, id: usize) -> &mut Frame {
        &mut self.0[id]
    }
}

impl Frames {
    pub fn find(&self, level: usize) -> Option<usize> {
        self.0.binary_search_by_key(&level, |it| it.level).ok()
    }

    pub fn add(&mut self, frame: Frame) -> usize {
        let older = self.0.partition_point(|it| it.level < frame.level);
        self.0.truncate(older);
        self.0.push(frame);
        older
    }

    /// A frame and its ancestors, from the nearest outwards.
    pub fn lineage(&self, id: usize) -> impl Iterator<Item = usize> + Clone {
        successors(Some(id), |&id| self[id].parent)
    }

    pub fn note_answer(&mut self) {
        self.0.iter_mut().for_each(|it| it.early_redos = it.redos);
    }

    /// The nearest ancestor that a call repeats, or else embeds.
    pub fn mark(&self, id: usize) -> Option<Mark> {
        let goal = Some(&self[id].goal).filter(|goal| goal.is_exact)?;
        let kin = (self.lineage(id).skip(1).take(ANCESTORS))
            .filter(|&other| self[other].procedure == self[id].procedure)
            .filter(|&other| self[other].goal.is_exact);
        let repeated = kin
            .clone()
            .find(|&other| self[other].goal.term == goal.term);
        let ancestor = repeated.or_else(|| {
            kin.take(KIN)
                .find(|&other| is_embedded(self[other].goal.term.view(), goal.term.view(), grows))
        })?;
        let earlier = self[ancestor].mark;
        Some(Mark {
            ancestor,
            repeats: repeated.is_some(),
            rounds: earlier.map_or(1, |it| it.rounds + 1),
            since: earlier.map_or(self[ancestor].born, |it| it.since),
        })
    }
}

/// An integer grows away from zero, and any other symbol must stay as it is.
fn grows(old: &Symbol, new: &Symbol) -> bool {
    match (old, new) {
        (&Symbol::Int(old), &Symbol::Int(new)) => (new.min(0)..=new.max(0)).contains(&old),
        _ => old.same_label(new),
    }
}
