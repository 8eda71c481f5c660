//! How a walk can end early.

use crate::analysis::store::TooLarge;
pub use crate::analysis::verdict::RAISES;
use crate::syntax::Location;
use crate::term::Indicator;

/// Why the walk ends before the tree is exhausted.
pub enum Stop {
    /// A chain without decrease, by the places of its calls.
    Loop(Vec<usize>),
    /// Every query of the mode raises an error or halts here.
    Ends,
    GiveUp(Obstacle, Option<Location>),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Obstacle {
    #[error("the time ran out")]
    OutOfTime,
    #[error("the tree grows too large to follow")]
    TooLarge,
    #[error("the tree has too many nodes to follow")]
    OutOfFuel,
    #[error("what {0} does cannot be foreseen")]
    Unmodelled(Indicator),
    #[error("this {0} is left waiting, and may or may not end a loop")]
    Waits(Indicator),
    #[error("the goal that {0} leaves waiting may run at any later binding")]
    Wakes(Indicator),
    #[error("an input is called as a goal")]
    UnknownGoal,
    #[error("{0} is tabled, and the prediction follows untabled calls only")]
    Tabled(Indicator),
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Stop {
        Stop::GiveUp(obstacle, None)
    }
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Stop {
        Obstacle::TooLarge.into()
    }
}
