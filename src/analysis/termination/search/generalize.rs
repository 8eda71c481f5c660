//! Making patterns coarser, so that a table stays finite.

use rustc_hash::FxHashMap;

use crate::analysis::termination::semantics::{Kind, Pattern, Skeleton};
use crate::term::{Builder, FlatTerm, Symbol};

/// Keeps `depth` levels of each argument's symbols, and no sharing of variables.
pub fn truncate(pattern: &Pattern, depth: usize, skeleton: &Skeleton) -> Pattern {
    let (mut shape, mut vars) = (Builder::new(), 0);
    let mut pending = vec![(pattern.term.view(), 0)];
    while let Some((term, level)) = pending.pop() {
        match *term.root() {
            Symbol::Struct { name, arity, .. } if level <= depth => {
                shape.open(name, arity);
                let start = pending.len();
                pending.extend(term.args().map(|arg| (arg, level + 1)));
                pending[start..].reverse();
            }
            _ if level <= depth && term.as_var().is_none() => shape.term(term),
            _ => {
                shape.leaf(Symbol::Var(vars));
                vars += 1;
            }
        }
    }
    covering(shape.finish(), &[pattern], skeleton)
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
