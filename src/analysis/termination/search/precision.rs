//! How finely a table tells calls and answers apart.

use super::generalize::truncate;
use super::hints::GoalArguments;
use crate::analysis::termination::semantics::{Dependency, Kind, Pattern, Skeleton};

/// A larger pattern is cut to `KEPT_DEPTH` levels.
const MAX_PATTERN: usize = 160;
const KEPT_DEPTH: usize = 3;
/// Past this many nodes, a predicate's calls differ only in their modes and goal arguments.
const MAX_SHAPES: usize = 12;
/// Past this many, only in their modes.
const MAX_GOALS: usize = 64;
/// A call with more unbound variables gets no dependencies.
const MAX_OPEN: usize = 5;

#[derive(Clone, Copy)]
pub struct Precision<'a> {
    /// This many levels of constructors count. With none, only modes do.
    pub depth: usize,
    /// Whether integers differ from other ground terms.
    pub counts: bool,
    /// Whether an answer may depend on variables that are bound later. Only without `depth`.
    pub waits: bool,
    pub goals: &'a GoalArguments,
    pub skeleton: &'a Skeleton,
}

impl Precision<'_> {
    /// Patterns with the same key share one entry of the table. `rivals` is how many entries the
    /// predicate has already: the limits on it keep the keys finite.
    pub fn key(self, pattern: &Pattern, rivals: usize) -> Pattern {
        let depth = if rivals < MAX_SHAPES { self.depth } else { 0 };
        let goals = if rivals < MAX_GOALS {
            self.goals_of(pattern)
        } else {
            &[]
        };
        let mut key = truncate(pattern, depth, goals, self.skeleton);
        let least = if depth == 0 { Kind::Any } else { Kind::Fresh };
        let most = match (self.counts, depth) {
            (false, _) => Kind::Ground,
            (true, 0 | 1) => Kind::Exact,
            (true, _) => Kind::Integer,
        };
        for kind in &mut key.kinds {
            *kind = (*kind).clamp(least, most);
        }
        key
    }

    /// As much of the pattern as the table records.
    pub fn simplified(self, pattern: &Pattern) -> Pattern {
        let cut = |depth| truncate(pattern, depth, self.goals_of(pattern), self.skeleton);
        match self.depth {
            0 => cut(0),
            _ if pattern.term.view().size() > MAX_PATTERN => cut(KEPT_DEPTH),
            _ => pattern.clone(),
        }
    }

    /// The dependencies to suppose of a call's answers until a clause refutes them: of each open
    /// variable on each other one, and on all of them.
    pub fn dependencies(self, call: &Pattern) -> Vec<Dependency> {
        let mut supposed = Vec::new();
        for kind in [Kind::Spine, Kind::Ground]
            .into_iter()
            .filter(|_| self.waits)
        {
            let open: Vec<_> = (0..call.kinds.len())
                .filter(|&var| call.kinds[var] < kind)
                .collect();
            for &then in open.iter().filter(|_| open.len() <= MAX_OPEN) {
                let others: Vec<_> = open.iter().copied().filter(|&var| var != then).collect();
                let conditions = others
                    .chunks(1)
                    .chain((others.len() > 1).then_some(&others[..]));
                supposed.extend(conditions.map(|given| Dependency {
                    kind,
                    given: given.to_vec(),
                    then,
                }));
            }
        }
        supposed
    }

    fn goals_of(&self, pattern: &Pattern) -> &[usize] {
        let positions = pattern
            .term
            .view()
            .indicator()
            .and_then(|it| self.goals.get(&it));
        positions.map_or(&[], Vec::as_slice)
    }
}
