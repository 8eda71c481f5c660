//! How the world outside hears of loops while a query runs.

use super::{Action, LoopReport};
use crate::machine::{Application, Call, Machine, Result};
use crate::syntax::Location;

/// The user's side of a watch. The defaults suit a query that nobody attends.
pub trait Listener {
    /// A report that does not end the query: a warning, a suspicion after two seconds without an
    /// answer, or a proved loop whose error the program has caught.
    fn warn(&mut self, _machine: &mut Machine, _report: &LoopReport) {}

    /// Chooses what to do at a flagged goal and at later ones in the same place. `Warn` goes on.
    /// `Prune` stops if the report names an obstacle.
    fn ask(&mut self, _machine: &mut Machine, _report: &LoopReport) -> Action {
        Action::Stop
    }

    /// Whether to abort after Ctrl-C. `places` are the user's running goals, innermost first.
    fn interrupted(
        &mut self,
        _machine: &mut Machine,
        _places: &[Location],
        _suspicion: Option<&LoopReport>,
    ) -> bool {
        true
    }
}

/// Listens to nothing.
impl Listener for () {}

/// Follows every step of a query. A step is a selected goal, numbered from 0 along the current
/// branch of the derivation, so finished subproofs keep their numbers until backtracking.
pub trait StepListener {
    /// Comes before the checks look at the goal.
    fn call(&mut self, machine: &mut Machine, step: usize, call: &Call) -> Result<()>;

    /// Comes before the checks look at the clause.
    fn apply(&mut self, machine: &mut Machine, step: usize, clause: &Application) -> Result<()>;

    fn exit(&mut self, machine: &mut Machine, step: usize) -> Result<()>;

    /// A built-in generator is retried.
    fn retry(&mut self, machine: &mut Machine, call: &Call) -> Result<()>;

    /// Only the first `steps` are still on the branch.
    fn backtracked(&mut self, steps: usize);

    /// A check has matched these steps, the flagged one last. `Prune` fails the goal or skips the
    /// clause that was reported last.
    fn flagged(&mut self, steps: &[usize], action: Action);
}
