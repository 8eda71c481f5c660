//! Making patterns coarser, so that a table stays finite.

use rustc_hash::FxHashMap;

use crate::analysis::termination::semantics::{Kind, Pattern, Skeleton};
use crate::term::{Builder, FlatTerm, Symbol};

/// A larger goal is not kept whole.
const MAX_GOAL: usize = 80;

/// Keeps `depth` levels of each argument's symbols, and no sharing of variables. The arguments at
/// the positions in `goals` are kept whole instead.
pub fn truncate(pattern: &Pattern, depth: usize, goals: &[usize], skeleton: &Skeleton) -> Pattern {
    let (whole, mut shape) = (pattern.term.view(), Builder::new());
    let mut new_vars = whole.var_bound()..;
    let mut pending = vec![(whole, 0, false)];
    while let Some((term, level, is_goal)) = pending.pop() {
        match *term.root() {
            _ if is_goal && term.size() <= MAX_GOAL => shape.term(term),
            Symbol::Struct { name, arity, .. } if level <= depth => {
                shape.open(name, arity);
                let start = pending.len();
                let args = term.args().enumerate();
                pending.extend(
                    args.map(|(at, arg)| (arg, level + 1, level == 0 && goals.contains(&at))),
                );
                pending[start..].reverse();
            }
            _ if level <= depth && term.as_var().is_none() => shape.term(term),
            _ => shape.leaf(Symbol::Var(new_vars.next().unwrap_or_default())),
        }
    }
    covering(shape.finish().view().canonical(), &[pattern], skeleton)
}

/// The most specific pattern that covers both (Plotkin's least general generalization).
pub fn join(one: &Pattern, other: &Pattern, skeleton: &Skeleton) -> Pattern {
    let (mut shape, mut vars) = (Builder::new(), FxHashMap::default());
    let mut pending = vec![(one.term.view(), other.term.view())];
    while let Some((left, right)) = pending.pop() {
        match *left.root() {
            Symbol::Struct { name, arity, .. } if left.root().same_label(right.root()) => {
                shape.open(name, arity);
                let start = pending.len();
                pending.extend(left.args().zip(right.args()));
                pending[start..].reverse();
            }
            _ if left == right && left.as_var().is_none() => shape.term(left),
            _ => {
                let next = vars.len() as u32;
                shape.leaf(Symbol::Var(*vars.entry((left, right)).or_insert(next)));
            }
        }
    }
    covering(shape.finish(), &[one, other], skeleton)
}

/// The shape, with the best kinds under which it covers the patterns.
fn covering(term: FlatTerm, patterns: &[&Pattern], skeleton: &Skeleton) -> Pattern {
    let fits = patterns
        .iter()
        .filter_map(|pattern| pattern.fit(term.view(), skeleton));
    let joined =
        |one: Vec<Kind>, other| one.into_iter().zip(other).map(|(a, b)| a.join(b)).collect();
    let kinds = fits.reduce(joined).unwrap_or_default();
    Pattern { term, kinds }
}
