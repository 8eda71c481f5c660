//! Unification of terms with unknown parts.

use super::facts::Linear;
use super::kind::Kind;
use super::terms::{Id, Node, Step, Stuck, Terms};
use super::transfer::Values;
use crate::analysis::termination::Constraint;
use crate::term::{Symbol, Term};

/// The outcome of a test. After `Maybe`, the bindings are those of a success.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Truth {
        if holds { Truth::Yes } else { Truth::No }
    }
}

impl Terms<'_> {
    pub fn unify(&mut self, a: Id, b: Id) -> Step<Truth> {
        let (mut truth, mut pending) = (Truth::Yes, vec![(a, b)]);
        while let Some((a, b)) = pending.pop().filter(|_| truth != Truth::No) {
            self.spend(2)?;
            truth = truth.min(self.unify_roots(self.peek(a), self.peek(b), &mut pending)?);
        }
        Ok(truth)
    }

    fn unify_roots(&mut self, a: Id, b: Id, pending: &mut Vec<(Id, Id)>) -> Step<Truth> {
        use Node::*;
        Ok(match (self.node(a), self.node(b)) {
            _ if a == b => Truth::Yes,
            (_, Free) => self.bind(b, a)?,
            (Free, _) => self.bind(a, b)?,
            (Unknown(Kind::Hidden), _) | (_, Unknown(Kind::Hidden)) => return Err(Stuck::Unknown),
            (_, Unknown(Kind::Any)) => self.bind(b, a)?,
            (Unknown(Kind::Any), _) => self.bind(a, b)?,
            (Cycle(own, here), Cycle(other, there)) if (own, here) == (other, there) => Truth::Yes,
            (Cycle(..), Cycle(..)) => return Err(Stuck::Unknown),
            (Run(own, ..), Run(other, ..)) if own.axis == other.axis => {
                self.unify_runs(a, b, pending)?
            }
            (Unknown(Kind::OneOf(all)), Constant(one))
            | (Constant(one), Unknown(Kind::OneOf(all)))
                if !all.contains(one) =>
            {
                Truth::No
            }
            (Unknown(Kind::OneOf(_)), Compound(..)) | (Compound(..), Unknown(Kind::OneOf(_))) => {
                Truth::No
            }
            (Run(..) | Cycle(..) | Unknown(Kind::OneOf(_)), _)
            | (_, Run(..) | Cycle(..) | Unknown(Kind::OneOf(_))) => {
                pending.push((self.view(a)?, self.view(b)?));
                Truth::Yes
            }
            (Compound(name, own), Compound(same, others)) => {
                pending.extend(own.iter().copied().zip(others.iter().copied()).rev());
                (name == same && own.len() == others.len()).into()
            }
            (Constant(own), Constant(other)) => (own == other).into(),
            (Unknown(_), Unknown(_)) => Truth::Maybe,
            (Unknown(floats), Constant(one)) | (Constant(one), Unknown(floats)) => {
                Truth::Maybe.min(floats.includes(&Kind::OneOf([one.clone()].into())).into())
            }
            _ => match self.integer(a).zip(self.integer(b)) {
                Some((a, b)) => self.is_zero(a.minus(&b))?.into(),
                None => Truth::No,
            },
        })
    }

    pub fn is_zero(&mut self, value: Linear) -> Step<bool> {
        let equation = Constraint::new(value, true);
        match equation.truth() {
            Some(holds) => Ok(holds),
            None if self.entails(&equation.linear.clone().plus(-1)) => Ok(false),
            None => Ok(self.decide(&equation.linear.times(-1))? && self.decide(&equation.linear)?),
        }
    }

    /// The shorter run meets as many links of the longer.
    fn unify_runs(&mut self, a: Id, b: Id, pending: &mut Vec<(Id, Id)>) -> Step<Truth> {
        let (Node::Run(link, count, last), Node::Run(other, others, end)) =
            (self.node(a).clone(), self.node(b).clone())
        else {
            return Err(Stuck::Unknown);
        };
        if (link.others.iter().chain(&*other.others)).any(|it| it.mentions(&Kind::Hidden)) {
            return Err(Stuck::Unknown);
        }
        pending.push(match self.decide(&count.minus(&others))? {
            true => (self.shortened(a, &others), end),
            false => (last, self.shortened(b, &count)),
        });
        let is_fixed = |kind: &Kind| matches!(kind, Kind::OneOf(only) if only.len() == 1);
        let are_alike = link == other && link.others.iter().all(is_fixed);
        Ok(Truth::Maybe.max(are_alike.into()))
    }

    /// Binds a free variable, or a part of kind `Any`, which may be anything already.
    fn bind(&mut self, variable: Id, value: Id) -> Step<Truth> {
        let contents = self.contents(value)?;
        let is_cyclic = contents.open.contains(&variable);
        let is_sure = !is_cyclic && matches!(self.node(variable), Node::Free);
        if !is_sure {
            if contents.has_hidden {
                return Err(Stuck::Unknown);
            }
            self.blur(&contents.open);
        }
        if !is_cyclic {
            self.assign(variable, Node::Bound(value));
        }
        Ok(Truth::Maybe.max(is_sure.into()))
    }

    /// Forgets that some variables are free.
    pub fn blur(&mut self, variables: &[Id]) {
        for &variable in variables {
            if let Node::Free = self.node(variable) {
                self.assign(variable, Node::Unknown(Kind::Any));
            }
        }
    }

    /// Unifies a goal with the head of a clause.
    pub fn unify_head(&mut self, goal: Id, head: Term, values: &mut Values) -> Step<Truth> {
        let (mut truth, mut pending) = (Truth::Yes, vec![(goal, head)]);
        while let Some((id, part)) = pending.pop().filter(|_| truth != Truth::No) {
            self.spend(2)?;
            match (self.node(self.peek(id)), part.root()) {
                (_, &Symbol::Var(var)) if values[var as usize].is_none() => {
                    values[var as usize] = Some(id);
                }
                (
                    Node::Compound(name, args),
                    &Symbol::Struct {
                        name: same, arity, ..
                    },
                ) if (*name, args.len()) == (same, arity as usize) => {
                    let start = pending.len();
                    pending.extend(args.iter().copied().zip(part.args()));
                    pending[start..].reverse();
                }
                (Node::Run(..) | Node::Cycle(..), Symbol::Struct { .. }) => {
                    pending.push((self.view(id)?, part));
                }
                _ => {
                    let own = self.import(part, values)?;
                    truth = truth.min(self.unify(id, own)?);
                }
            }
        }
        Ok(truth)
    }

    /// `==`
    pub fn identical(&mut self, a: Id, b: Id) -> Step<Truth> {
        let mark = self.mark();
        let unified = self.unify(a, b);
        let has_bound = self.mark() > mark;
        self.undo(mark);
        Ok(match unified? {
            Truth::Yes if has_bound => {
                let may_hide = self.contents(a)?.has_hidden || self.contents(b)?.has_hidden;
                Truth::Maybe.min(may_hide.into())
            }
            truth => truth,
        })
    }
}
