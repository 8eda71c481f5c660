//! What to try, as data. `report` has the words.

use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator};

/// A next step that fits the evidence. An `argument` is named as the user wrote it.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    /// Tabling these ends the recursion, and keeps every answer of the query.
    Table(Vec<Indicator>),
    /// It ends this call, but may change what others do.
    TableCall(Vec<Indicator>),
    /// It gives a goal that depends on its own negation the value undefined.
    TableNegation(Vec<Indicator>),
    LeftRecursion,
    /// No argument gets smaller, and nothing shows why.
    NoProgress,
    NoBaseCase,
    BaseCaseFirst,
    /// The head's argument is passed on, perhaps by mistake for a variable that goes unused.
    Unchanged {
        argument: String,
        instead: Option<Atom>,
    },
    /// What is computed from it is the same again.
    Stalls {
        argument: String,
    },
    /// What is added to it or taken from it is zero.
    ZeroStep {
        step: Atom,
        argument: String,
    },
    /// A variable stands in two arguments.
    SameVariable {
        name: Atom,
    },
    /// A base case and a recursive clause, by number, both take a goal. A `test` would keep the
    /// second from it. It `is_last` if nothing under the second has answered.
    BothApply {
        goal: FlatTerm,
        clauses: [usize; 2],
        test: Option<String>,
        is_last: bool,
    },
    /// The last clause of a helper gives back what it was given, also after an earlier one.
    CatchAll {
        helper: Indicator,
        clause: usize,
    },
    /// It is an expression that is never evaluated.
    Evaluate {
        argument: String,
    },
    Guard {
        argument: String,
    },
    /// The goals after the recursive call cannot stop it.
    TestEarlier,
    /// Nor can this constraint. Before the call it may need a `bound`, such as `N #> 0`.
    PostEarlier {
        constraint: Location,
        bound: Option<String>,
    },
    AddBound {
        bound: String,
    },
    /// It is an unbound counter with no first value.
    GiveDomain {
        argument: String,
    },
    /// Nothing but constraints comes before the recursive call.
    OnlyConstraints,
    /// This goal tests what a labeling has chosen. It `is_plain` if it is arithmetic and no constraint.
    PostBeforeLabeling {
        goal: Location,
        is_plain: bool,
    },
    /// A labeling has all its constraints, and is slow all the same.
    PruneSooner,
    BoundGenerator,
    /// A table has ever more answers.
    BoundAnswers,
    LimitSolutions,
    EnumerateBySize,
    /// The search goes round a cycle in the data.
    Visited,
    /// It may do so.
    MayCircle,
    /// It does so in spite of the test on this line.
    VisitedFails {
        line: usize,
    },
    OccursCheck,
    /// A term is cyclic although the occurs check is on.
    BoundCyclic,
    EndRepeat,
    /// The test after `repeat/0` has succeeded once, and never will again.
    CutRepeat,
    /// The input has ended.
    TestEnd,
    StateNeverSettles,
    /// Nothing shows that it is endless.
    MayEnd,
    /// The same call is solved again and again. Whether each is proved to end.
    Exponential {
        ends: bool,
    },
}

impl Hint {
    /// Whether it takes the search for a finite one.
    pub fn promises_an_end(&self) -> bool {
        use Hint::*;
        matches!(
            self,
            MayEnd | Exponential { .. } | PostBeforeLabeling { .. } | PruneSooner
        )
    }

    /// Whether it names a mistake, which a table would only hide.
    pub fn names_a_slip(&self) -> bool {
        use Hint::*;
        matches!(
            self,
            Unchanged {
                instead: Some(_),
                ..
            } | ZeroStep { .. }
                | SameVariable { .. }
                | CatchAll { .. }
        )
    }
}
