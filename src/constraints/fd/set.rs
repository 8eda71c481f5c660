//! Sets of integers as values, and the terms such as `1..3 \/ 7..sup` that stand for them.

use smallvec::SmallVec;

use super::int::{Int, ONE, Span, ZERO};
use super::store::Walk;
use crate::arrange::Arrange;
use crate::machine::{Cell, Domain, Machine, Result, View};
use crate::term::atom;

/// Spans in increasing order. None is empty, and no two touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set(SmallVec<[Span; 2]>);

impl FromIterator<Span> for Set {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Set {
        Set(spans.into_iter().collect()).tidied()
    }
}

impl Set {
    fn tidied(mut self) -> Set {
        self.0.retain(|span| !span.is_empty());
        self.0.arrange_by(|a, b| a.low.cmp(&b.low));
        self.0.dedup_by(|next, last| {
            let touches = next.low <= &last.high + &ONE;
            if touches && next.high > last.high {
                last.high = next.high.clone();
            }
            touches
        });
        self
    }

    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    pub fn bounds(&self) -> Span {
        match (self.0.first(), self.0.last()) {
            (Some(first), Some(last)) => Span::new(first.low.clone(), last.high.clone()),
            _ => Span::NONE,
        }
    }

    pub fn contains(&self, value: &Int) -> bool {
        let position = self.0.partition_point(|span| span.high < *value);
        self.0.get(position).is_some_and(|it| it.contains(value))
    }

    pub fn size(&self) -> Int {
        let size = |span: &Span| &(&span.high - &span.low) + &ONE;
        self.0.iter().fold(ZERO, |sum, span| &sum + &size(span))
    }

    pub fn complement(&self) -> Set {
        let lows = self.0.iter().map(|span| &span.high + &ONE);
        let highs = self.0.iter().map(|span| &span.low - &ONE);
        let ends = [Int::Inf].into_iter().chain(lows);
        let ends = ends.zip(highs.chain([Int::Sup]));
        ends.map(|(low, high)| Span::new(low, high)).collect()
    }

    pub fn union(&self, other: &Set) -> Set {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn intersection(&self, other: &Set) -> Set {
        let (mut common, mut own, mut others) = (Set::default(), self.spans(), other.spans());
        while let ([a, later @ ..], [b, others_later @ ..]) = (own, others) {
            let span = a.clone().meet(b.clone());
            common.0.extend(Some(span).filter(|it| !it.is_empty()));
            match a.high < b.high {
                true => own = later,
                false => others = others_later,
            }
        }
        common
    }

    pub fn map(&self, change: impl Fn(&Span) -> Span) -> Set {
        self.0.iter().map(change).collect()
    }

    /// The set that a domain stands for.
    pub fn read(m: &mut Machine, whole: Cell) -> Result<Set> {
        // None ends a complement, whose surroundings wait in `outer`.
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[Some(whole)]);
        let (mut set, mut outer, mut walk) = (Set::default(), Vec::new(), Walk::of(whole));
        while let Some(next) = pending.pop() {
            walk.step(m)?;
            let Some(domain) = next.map(|it| m.deref(it)) else {
                let inner = std::mem::replace(&mut set, outer.pop().unwrap_or_default());
                set.0.extend(inner.tidied().complement().0);
                continue;
            };
            let end = |end: Cell, infinity: Int, name: &str| match m.view(end) {
                View::Atom(given) if given.as_str() == name => Some(infinity),
                _ => Int::of(m, m.deref(end)),
            };
            match m.view(domain) {
                View::Compound(name, &[low, high])
                    if name == atom!("..")
                        && let Some(low) = end(low, Int::Inf, "inf")
                        && let Some(high) = end(high, Int::Sup, "sup") =>
                {
                    set.0.push(Span::new(low, high))
                }
                View::Compound(name, &[left, right]) if name == atom!("\\/") => {
                    pending.extend([Some(right), Some(left)])
                }
                View::Compound(name, &[inner]) if name == atom!("\\") => {
                    outer.push(std::mem::take(&mut set));
                    pending.extend([None, Some(inner)]);
                }
                _ if let Some(value) = Int::of(m, domain) => set.0.push(Span::point(value)),
                _ if !m.is_ground(domain) => return Err(m.instantiation_error()),
                _ => return Err(m.domain_error(Domain::FdRange, whole)),
            }
        }
        Ok(set.tidied())
    }

    /// The domain that stands for it. Equal sets give identical terms.
    pub fn term(&self, m: &mut Machine) -> Cell {
        let range = |m: &mut Machine, span: &Span| {
            let ends = [span.low.cell(m), span.high.cell(m)];
            match span.low == span.high && self.0.len() > 1 {
                true => ends[0],
                false => m.new_compound(atom!(".."), &ends),
            }
        };
        let first = range(m, self.0.first().unwrap_or(&Span::new(ONE, ZERO)));
        self.0.iter().skip(1).fold(first, |earlier, span| {
            let next = range(m, span);
            m.new_compound(atom!("\\/"), &[earlier, next])
        })
    }
}
