//! Which checks run, and what they do.

use std::fmt;
use std::str::FromStr;

use super::{CHECKS, CheckInfo};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopSettings {
    pub checks: Checks,
    /// `d`, for `expanded` and `size`. At least 2.
    pub depth_bound: usize,
    /// `r`, for `lp` and for suspicions. At least 2.
    pub repetitions: usize,
    /// If unset, `identical` prunes and the other checks stop. `auto` ignores it.
    pub action: Option<Action>,
    pub history: History,
}

impl Default for LoopSettings {
    fn default() -> LoopSettings {
        LoopSettings {
            checks: Checks::AUTO,
            depth_bound: 2,
            repetitions: 3,
            action: None,
            history: History::Hash,
        }
    }
}

/// A set of the rows of [`CHECKS`]. It reads and prints as `off` or as names between commas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checks(u32);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no check called `{0}`")]
pub struct UnknownCheck(pub String);

impl Checks {
    pub const OFF: Checks = Checks(0);
    pub const AUTO: Checks = Checks(1);

    pub fn union(self, other: Checks) -> Checks {
        Checks(self.0 | other.0)
    }

    pub fn without(self, other: Checks) -> Checks {
        Checks(self.0 & !other.0)
    }

    pub fn contains(self, other: Checks) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn iter(self) -> impl Iterator<Item = &'static CheckInfo> {
        let rows = CHECKS.iter().enumerate();
        rows.filter_map(move |(row, check)| (self.0 >> row & 1 == 1).then_some(check))
    }
}

impl FromStr for Checks {
    type Err = UnknownCheck;

    fn from_str(names: &str) -> Result<Checks, UnknownCheck> {
        let mut names = names
            .split(',')
            .map(str::trim)
            .filter(|&name| name != "off");
        names.try_fold(Checks::OFF, |checks, name| {
            let row = CHECKS.iter().position(|check| check.name == name);
            let row = row.ok_or_else(|| UnknownCheck(name.to_owned()))?;
            Ok(checks.union(Checks(1 << row)))
        })
    }
}

impl fmt::Display for Checks {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.iter().map(|check| check.name).collect();
        match names.is_empty() {
            true => f.write_str("off"),
            false => f.write_str(&names.join(",")),
        }
    }
}

/// What happens to a flagged goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Stop,
    Prune,
    Warn,
    Ask,
}

impl Action {
    pub const ALL: [Action; 4] = [Action::Stop, Action::Prune, Action::Warn, Action::Ask];

    pub fn name(self) -> &'static str {
        match self {
            Action::Stop => "stop",
            Action::Prune => "prune",
            Action::Warn => "warn",
            Action::Ask => "ask",
        }
    }
}

/// Where `variant` looks for an ancestor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum History {
    Hash,
    List,
    /// A list for each clause.
    Clauses,
    /// A list for each fact that a rule begins with.
    Facts,
}

impl History {
    pub const ALL: [History; 4] = [
        History::Hash,
        History::List,
        History::Clauses,
        History::Facts,
    ];

    pub fn name(self) -> &'static str {
        match self {
            History::Hash => "hash",
            History::List => "list",
            History::Clauses => "clauses",
            History::Facts => "facts",
        }
    }
}
