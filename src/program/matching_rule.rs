//! Rules `Head, Guard => Body`, as plain clauses that test their arguments and commit.

use super::Clause;
use super::rewrite::Rewrite;
use crate::term::{Atom, Indicator, Term, atom};

/// `Head, Guard` and `Body`, if the term is such a rule.
pub fn parts(rule: Term) -> Option<[Term; 2]> {
    rule.split(atom!("=>"))
}

/// The clause for a rule. Its head binds nothing: each pattern becomes `nonvar(A), A = f(_, _)`, and a
/// constant or a repeated variable a test by `==`.
pub fn translate(rule: &Clause) -> Option<Clause> {
    let whole = rule.term.view();
    let [left, body] = parts(whole)?;
    let (head, guard) = match left.split(Atom::COMMA) {
        Some([head, guard]) => (head, Some(guard)),
        None => (left, None),
    };
    let mut matcher = Matcher {
        out: Rewrite::new(rule),
        next_var: whole.var_bound(),
        seen: Vec::new(),
        pending: Vec::new(),
    };
    matcher.out.open(Atom::NECK, 2, whole);
    matcher.skeleton(head);
    while let Some((var, pattern)) = matcher.pending.pop() {
        matcher.test(var, pattern);
    }
    let mut out = matcher.out;
    if let Some(guard) = guard {
        out.open(Atom::COMMA, 2, guard);
        out.copy(guard);
    }
    out.open(Atom::COMMA, 2, body);
    out.open(Atom::CUT, 0, left);
    out.copy(body);
    Some(out.finish(|var| rule.var_name(var)))
}

struct Matcher<'a> {
    out: Rewrite<'a>,
    next_var: u32,
    seen: Vec<u32>,
    /// The variables whose values have yet to be matched.
    pending: Vec<(u32, Term<'a>)>,
}

impl<'a> Matcher<'a> {
    /// Writes a term with a variable not yet seen for each argument.
    fn skeleton(&mut self, term: Term<'a>) {
        self.out.symbol(term);
        let first = self.pending.len();
        for arg in term.args() {
            match arg.as_var().filter(|var| !self.seen.contains(var)) {
                Some(var) => {
                    self.seen.push(var);
                    self.out.var(var, arg);
                }
                None => {
                    self.pending.push((self.next_var, arg));
                    self.out.var(self.next_var, arg);
                    self.next_var += 1;
                }
            }
        }
        self.pending[first..].reverse();
    }

    fn test(&mut self, var: u32, pattern: Term<'a>) {
        let mut begin = |name: Atom, arity: u32| {
            self.out.open(Atom::COMMA, 2, pattern);
            self.out.open(name, arity, pattern);
            self.out.var(var, pattern);
        };
        if pattern.size() == 1 || pattern.is_ground() {
            begin(atom!("=="), 2);
            return self.out.copy(pattern);
        }
        begin(atom!("nonvar"), 1);
        begin(Atom::EQUALS, 2);
        self.skeleton(pattern);
    }
}

/// The clause that follows the last such rule of a predicate, and raises the error that none matches.
pub fn last_resort(rule: &Clause) -> Clause {
    let (Indicator { name, arity }, at) = (rule.indicator(), rule.head());
    let mut out = Rewrite::new(rule);
    let goal = |out: &mut Rewrite| {
        out.open(name, arity, at);
        (0..arity).for_each(|var| out.var(var, at));
    };
    out.open(Atom::NECK, 2, at);
    goal(&mut out);
    out.open(atom!("throw"), 1, at);
    out.open(Atom::ERROR, 2, at);
    out.open(atom!("existence_error"), 2, at);
    out.open(atom!("matching_rule"), 0, at);
    goal(&mut out);
    out.var(arity, at);
    out.finish(|_| None)
}
