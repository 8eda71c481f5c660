//! The interface of a way to prove termination or its opposite.

use super::{Budget, Problem, Query};
use crate::loops::Link;
use crate::syntax::Location;
use crate::term::FlatTerm;

pub trait Technique {
    /// Never returns a proof that the technique's checker has not accepted.
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt;
}

/// `stable` and `ordered` are set by Stroetmann's test alone.
pub enum Attempt {
    Terminating {
        method: &'static str,
        explanation: Vec<String>,
        /// Whether it holds only for inputs whose numbers are integers.
        assumes_integers: bool,
        stable: Option<bool>,
        ordered: Option<bool>,
    },
    NonTerminating {
        method: &'static str,
        explanation: Vec<String>,
        /// A query of the mode that does not end.
        witness: FlatTerm,
        /// From the witness to a goal that repeats an ancestor.
        chain: Vec<Link>,
    },
    /// The reason is empty if there is nothing to point at.
    Failed {
        reason: String,
        location: Option<Location>,
        stable: Option<bool>,
        ordered: Option<bool>,
    },
}

impl Attempt {
    pub fn terminating(method: &'static str, explanation: Vec<String>) -> Attempt {
        Attempt::Terminating {
            method,
            explanation,
            assumes_integers: false,
            stable: None,
            ordered: None,
        }
    }

    pub fn failed(reason: String, location: Option<Location>) -> Attempt {
        Attempt::Failed {
            reason,
            location,
            stable: None,
            ordered: None,
        }
    }

    /// A failure with nothing to point at.
    pub fn nothing() -> Attempt {
        Attempt::failed(String::new(), None)
    }
}
