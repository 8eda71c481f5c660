//! Gathering the values of a variable that something supports, so as to take away the others.

use crate::constraints::fd::int::{Int, Span};
use crate::constraints::fd::store::{Step, Store};
use crate::constraints::fd::variable::Var;

/// For a narrow variable it has words of bits from `start` on, and for any other spans.
#[derive(Default)]
pub struct Support {
    start: i64,
    words: Vec<u32>,
    spans: Vec<Span>,
}

impl Support {
    pub fn begin(&mut self, s: &Store, x: Var) {
        self.words.clear();
        self.spans.clear();
        if s.is_narrow(x) {
            self.start = s.min(x) & !31;
            self.words
                .resize(((s.max(x) - self.start) / 32 + 1) as usize, 0);
        }
    }

    /// Adds a value that is in the variable's domain.
    #[inline]
    pub fn add(&mut self, value: Int) {
        if self.words.is_empty() {
            return self.spans.push(Span::point(value));
        }
        let offset = (value.clamped() - self.start) as usize;
        self.words[offset / 32] |= 1 << (offset % 32);
    }

    /// Adds the values that the variable `x` shares with another. False if there are none.
    #[inline]
    pub fn add_common(&mut self, s: &Store, x: Var, other: Var) -> bool {
        if let Some(value) = s.value(other) {
            return s.contains(x, &value).then(|| self.add(value)).is_some();
        }
        if self.words.is_empty() {
            let common = s.domain(x).intersection(&s.domain(other));
            self.spans.extend_from_slice(common.spans());
            return !common.spans().is_empty();
        }
        let mut any = 0;
        for (word, start) in self.words.iter_mut().zip((self.start..).step_by(32)) {
            let theirs = match s.is_small(other) {
                true => s.window(other, start),
                false => (0..32)
                    .map(|bit| u32::from(s.contains(other, &Int::Small(start + bit))) << bit)
                    .sum(),
            };
            let common = s.window(x, start) & theirs;
            (*word, any) = (*word | common, any | common);
        }
        any != 0
    }

    pub fn apply(&mut self, s: &mut Store, x: Var) -> Step {
        match self.words.is_empty() {
            true => s.restrict(x, &self.spans.drain(..).collect()),
            false => s.retain(x, |_, start| {
                self.words[((start - self.start) / 32) as usize]
            }),
        }
    }
}
