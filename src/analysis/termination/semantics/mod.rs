//! What a clause can do when it is called with any term of a pattern.
//!
//! A [`Table`] claims which calls a query leads to and which answers they give. [`execute`] runs
//! one node's clauses symbolically against those claims, in the manner of OLDT resolution (Tamaki
//! and Sato), and yields a [`Implication`] for each path and a [`Gap`] for whatever the table lacks.
//!
//! The checker trusts this module. It searches for nothing.

mod builtins;
mod certain;
mod constraints;
mod control;
mod dependency;
mod exclusion;
mod executor;
mod kind;
mod meta;
mod pattern;
mod rule;
mod state;

use rustc_hash::{FxHashMap, FxHashSet};

pub use dependency::Dependency;
pub use executor::execute;
pub use kind::{CONS, Kind, Skeleton};
pub use pattern::{Pattern, substitute};
pub use rule::{Claim, Comparison, Fact, Implication, Relation};

use crate::analysis::{Query, Scope};
use crate::syntax::Location;
use crate::term::{Indicator, Symbol};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub scope: Scope,
    pub pattern: Pattern,
}

impl Call {
    /// Those of all the queries that have any terms for the `open` variables of this one.
    pub fn of_queries(query: &Query, open: &[u32], integer_inputs: bool) -> Call {
        let input = if integer_inputs {
            Kind::Exact
        } else {
            Kind::Ground
        };
        let kind = |var| match query.is_input(var) {
            _ if open.contains(&var) => Kind::Any,
            true => input,
            false => Kind::Fresh,
        };
        Call {
            scope: Scope::User,
            pattern: Pattern::new(query.goal.view(), kind),
        }
    }

    /// The query's calls. With `integer_inputs`, whatever is evaluated of an input is taken to
    /// give an integer.
    pub fn of_query(query: &Query, integer_inputs: bool) -> Call {
        Call::of_queries(query, &[], integer_inputs)
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub call: Call,
    /// Each is a tuple with one term for each variable of the call's pattern.
    pub answers: Vec<Pattern>,
}

/// The node that holds the query, which is solved as a goal instead of resolved with clauses.
pub const ROOT: usize = 0;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub skeleton: Skeleton,
    pub nodes: Vec<Node>,
    /// For each call that is met, a node that covers it.
    pub routes: FxHashMap<Call, usize>,
    /// What holds of an answer's variables as they are bound further.
    pub dependencies: FxHashMap<Relation, Vec<Dependency>>,
    /// Predicates whose clauses are run in place of the call.
    pub unfolded: FxHashSet<Indicator>,
    /// Predicates that may gain facts or lose clauses during the query.
    pub changed: FxHashSet<Indicator>,
    /// Numbers for constants, counted from either end of some order. Any numbers are sound.
    pub positions: FxHashMap<Symbol, [usize; 2]>,
    /// Once a body has this many paths, the ways in which a goal succeeds count as one.
    pub max_paths: Option<usize>,
}

impl Table {
    /// The pattern whose variables are the relation's arguments.
    pub fn pattern(&self, relation: Relation) -> Option<&Pattern> {
        let node = self.nodes.get(relation.node)?;
        relation
            .answer
            .map_or(Some(&node.call.pattern), |index| node.answers.get(index))
    }
}

/// Something that a node does and the table does not allow for.
#[derive(Debug)]
pub enum Gap {
    Call(Call),
    Answer(Pattern),
    /// An answer does not bear this out.
    Dependency(Relation, Dependency),
    Change(Indicator),
}

/// All that one node does.
#[derive(Debug, Default)]
pub struct Outcome {
    pub rules: Vec<Implication>,
    pub gaps: Vec<Gap>,
    /// Calls that end in an existence error.
    pub undefined: Vec<Indicator>,
    /// Arithmetic that ends in an instantiation error.
    pub unbound_arithmetic: Option<Location>,
    pub failed_occurs_check: bool,
    /// How much it took, in steps that do not depend on the machine.
    pub work: usize,
}

/// Why a node cannot be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("the time ran out")]
    OutOfTime,
    #[error("a term or a goal is too large to follow")]
    TooLarge,
    #[error("the program has too many paths to follow them all")]
    TooManyPaths,
    #[error("the goal that is called here is not known before the program runs")]
    UnknownGoal,
    #[error("{0} may give answers for ever here")]
    Endless(Indicator),
    #[error("{0} may add a rule to the program here")]
    NewRule(Indicator),
    #[error("the prover cannot tell what {0} does")]
    Unmodelled(Indicator),
}

/// An obstacle, and the goal at which it was met.
#[derive(Clone, Debug)]
pub struct Blocked {
    pub obstacle: Obstacle,
    pub location: Option<Location>,
}
