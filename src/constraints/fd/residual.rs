//! Where the store meets unification, and the goals that are left of it.

use rustc_hash::FxHashSet;

use super::int::Span;
use super::store::{Step, Store, require, solve};
use super::variable::Var;
use crate::machine::{Cell, Machine, Result};
use crate::term::Atom;

pub fn bound(m: &mut Machine, own: Cell, other: Cell) -> Result<bool> {
    solve(m, |s| {
        let x = Var::of(own);
        if !s.m.terms().is_var(other) {
            let value = s.integer(other)?;
            return s.fix(x, value);
        }
        match s.existing(other) {
            _ if s.is_fixed(x) => {
                let value = s.term(x);
                require(s.m.unify(other, value))
            }
            Some(y) => merge(s, x, y),
            None => {
                s.attach(x, other);
                Ok(())
            }
        }
    })
}

/// Posts the constraints of `x` again. They now speak of `y`, and may come out simpler for it.
fn merge(s: &mut Store, x: Var, y: Var) -> Step {
    for p in s.propagators(x) {
        if let Some(goal) = (s.kind(p).rule().goal)(s, p) {
            let goal = s.m.in_library(goal);
            s.m.schedule(goal);
        }
        s.kill(p);
    }
    s.restrict(y, &s.domain(x))
}

/// The domain and the constraints of each of these variables, and of those that they lead to.
pub fn goals(m: &mut Machine, terms: &[Cell], most: usize) -> Result<Vec<Cell>> {
    let mut goals = Vec::new();
    solve(m, |s| {
        let mut order: Vec<Var> = terms.iter().filter_map(|&it| s.existing(it)).collect();
        let mut met: FxHashSet<_> = order.iter().map(|x| x.0).collect();
        let (mut next, mut mentioned) = (0, FxHashSet::default());
        while let Some(&x) = order.get(next).filter(|_| goals.len() <= most) {
            next += 1;
            let start = goals.len();
            for p in s.propagators(x) {
                let is_new = goals.len() <= most && met.insert(p.0);
                let mut rest = is_new.then(|| (s.kind(p).rule().goal)(s, p)).flatten();
                while let Some(goal) = rest {
                    let parts = s.m.terms().split(goal, Atom::COMMA);
                    goals.push(parts.map_or(goal, |[first, _]| first));
                    rest = parts.map(|[_, others]| others);
                }
            }
            for &goal in &goals[start..] {
                let others = s.m.term_variables(goal).into_iter();
                for y in others.filter_map(|term| s.existing(term)) {
                    mentioned.insert(y);
                    order.extend(met.insert(y.0).then_some(y));
                }
            }
            let domain = s.domain(x);
            if domain.spans() != [Span::ALL] || !mentioned.contains(&x) {
                let args = [s.term(x), domain.term(s.m)];
                goals.insert(start, s.compound("in", &args));
            }
            s.work(1 + goals.len() - start)?;
        }
        Ok(())
    })?;
    Ok(goals)
}
