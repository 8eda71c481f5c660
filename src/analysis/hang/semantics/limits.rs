//! Bounds on the integers in the links of a run, which show that a number is not in a list.
//!
//! For each part of kind `Integer`, in order, there are two limits: one that the part is not below,
//! and one that its negative is not below.

use super::facts::Linear;
use super::kind::{Axis, Kind};
use super::terms::{Id, Node, Terms};

pub type Limits = Vec<Option<Linear>>;

impl Terms<'_> {
    /// The limits that hold in all of some links, whose other arguments are of these kinds.
    pub fn limits(&self, links: &[Id], axis: Axis, kinds: &[Kind]) -> Limits {
        let lower = |(a, b): (Option<Linear>, Option<Linear>)| match (a?, b?) {
            (a, b) if self.entails(&b.minus(&a)) => Some(a),
            (a, b) => self.entails(&a.minus(&b)).then_some(b),
        };
        let each = links.iter().map(|&link| {
            let mut limits = Vec::new();
            match self.node(link) {
                Node::Run(own, ..) => {
                    let mut known = own.limits.iter().cloned();
                    (kinds.iter().zip(&*own.others))
                        .for_each(|(kind, own)| of_kind(kind, own, &mut known, &mut limits));
                }
                Node::Compound(_, args) => {
                    let others = args.iter().enumerate().filter(|it| it.0 != axis.hole);
                    (kinds.iter().zip(others))
                        .for_each(|(kind, (_, &arg))| self.of_term(kind, Some(arg), &mut limits));
                }
                _ => {}
            }
            limits
        });
        each.reduce(|a, b| a.into_iter().zip(b).map(lower).collect())
            .unwrap_or_default()
    }

    /// Notes that the link which a run has just been opened into is within the run's limits.
    pub(super) fn know_limits(&mut self, run: Id, opened: Id) {
        let Node::Run(link, ..) = self.node(run).clone() else {
            return;
        };
        if link.limits.is_empty() {
            return;
        }
        let values = self.limits(&[opened], link.axis, &link.others);
        for (value, limit) in values.iter().zip(&*link.limits) {
            if let (Some(value), Some(limit)) = (value, limit) {
                self.world_mut().facts.insert(&value.minus(limit));
            }
        }
    }

    fn of_term(&self, kind: &Kind, term: Option<Id>, limits: &mut Limits) {
        let term = term.map(|it| self.peek(it));
        match kind {
            Kind::Integer => {
                let value = term.and_then(|it| self.integer(it));
                limits.extend([value.clone(), value.map(|it| it.times(-1))]);
            }
            Kind::Shape(_, parts) => {
                let args = term.and_then(|it| self.callable(it));
                for (index, part) in parts.iter().enumerate() {
                    self.of_term(
                        part,
                        args.as_ref().and_then(|it| it.1.get(index).copied()),
                        limits,
                    );
                }
            }
            _ => {}
        }
    }
}

/// The limits for a kind, from those `known` for a narrower one.
fn of_kind(
    kind: &Kind,
    own: &Kind,
    known: &mut dyn Iterator<Item = Option<Linear>>,
    limits: &mut Limits,
) {
    match (kind, own) {
        (Kind::Shape(_, parts), Kind::Shape(_, own)) => {
            (parts.iter().zip(&**own)).for_each(|(part, own)| of_kind(part, own, known, limits));
        }
        (Kind::Integer, Kind::OneOf(all)) => {
            let values = all.iter().filter_map(|it| it.number()?.to_big());
            limits.extend(
                [values.clone().min(), values.map(|it| -it).min()]
                    .map(|it| it.map(Linear::constant)),
            );
        }
        (_, Kind::Integer) => {
            let own = [known.next().flatten(), known.next().flatten()];
            limits.extend(own.into_iter().filter(|_| *kind == Kind::Integer));
        }
        (_, Kind::Shape(_, own)) => own
            .iter()
            .for_each(|own| of_kind(&Kind::Any, own, known, limits)),
        _ => {}
    }
}
