//! One-way matching: whether a substitution makes one term into another.

use crate::term::{Symbol, Term};

/// Whether `term` is an instance of `pattern`. The two share no variables.
pub fn is_instance(term: Term, pattern: Term) -> bool {
    Matcher::default().extend(pattern, term)
}

/// A substitution for the variables of some patterns, which grows as they are matched.
#[derive(Default)]
pub struct Matcher<'a> {
    values: Vec<Option<Term<'a>>>,
    bound: Vec<u32>,
}

impl<'a> Matcher<'a> {
    /// Extends the substitution to map `pattern` onto `term`. After a failure, [`Matcher::undo`].
    pub fn extend(&mut self, pattern: Term, term: Term<'a>) -> bool {
        if pattern.size() > term.size() {
            return false;
        }
        // A back-reference means nothing outside its place, so cyclic terms must agree in shape.
        if term.is_cyclic() && pattern.size() != term.size() {
            return false;
        }
        let mut position = 0;
        pattern.symbols().iter().all(|symbol| {
            let part = term.at(position);
            let Symbol::Var(var) = *symbol else {
                position += 1;
                return symbol.same_label(part.root());
            };
            position += part.size();
            self.bind(var, part)
        })
    }

    /// A point to which [`Matcher::undo`] can return.
    pub fn mark(&self) -> usize {
        self.bound.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for var in self.bound.drain(mark..) {
            self.values[var as usize] = None;
        }
    }

    fn bind(&mut self, var: u32, value: Term<'a>) -> bool {
        if self.values.len() <= var as usize {
            self.values.resize(var as usize + 1, None);
        }
        let known = self.values[var as usize].get_or_insert_with(|| {
            self.bound.push(var);
            value
        });
        *known == value
    }
}
