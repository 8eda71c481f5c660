//! A proof that a running query hangs, as data.

use std::rc::Rc;

use super::semantics::{Callee, Id, Key, Pattern, Terms};

/// The selected goal never fails for good, and none of its answers gets past the goals that wait.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The outside state that changes.
    pub keys: Vec<Key>,
    pub unfoldings: u32,
    pub lemmas: Vec<Lemma>,
    /// All that can come out of the selected goal, and then out of each waiting clause in turn.
    pub answers: Vec<Vec<Pattern>>,
}

/// What holds for every call in a set. None raises an error or has an effect, and each that answers
/// or fails has left the store as it was.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub callee: Callee,
    /// Of a tuple of the goal and the store.
    pub call: Rc<Pattern>,
    /// Of the outputs of `call`. Every answer is in one of them.
    pub answers: Vec<Rc<Pattern>>,
    pub promise: Promise,
}

/// What a call never does. No promise says that a call ends, so each can be proved by induction on
/// the length of a run that would break it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    Nothing,
    /// It does not fail before it has answered.
    Answers,
    /// It never fails, however often it is retried.
    Endless,
}

/// What a lemma says of one call.
pub struct Application {
    pub promise: Promise,
    pub outputs: Id,
    pub answers: Vec<Rc<Pattern>>,
    /// The variables that it may bind without saying so.
    pub lost: Vec<Id>,
}

impl Lemma {
    pub fn apply(&self, terms: &mut Terms, callee: Callee, call: Id) -> Option<Application> {
        let instance = (callee == self.callee).then(|| self.call.matches(terms, call))??;
        Some(Application {
            promise: self.promise,
            outputs: self.call.outputs(terms, &instance),
            answers: self.answers.clone(),
            lost: instance.lost,
        })
    }
}
