//! Reading arithmetic expressions as linear sums, with a variable for each part that is not linear.

use smallvec::SmallVec;

use super::int::{Int, ONE, Span, ZERO};
use super::propagators::function::{self, Function};
use super::propagators::spacing;
use super::store::{Step, Store, Walk, require};
use super::sum::{Relation, Sum};
use super::variable::Var;
use crate::machine::{Cell, Domain, View};
use crate::term::{Atom, atom};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn named(name: Atom) -> Option<Comparison> {
        Some(match name.as_str() {
            "#=" => Comparison::Equal,
            "#\\=" => Comparison::Unequal,
            "#<" => Comparison::Less,
            "#=<" => Comparison::AtMost,
            "#>" => Comparison::Greater,
            "#>=" => Comparison::AtLeast,
            _ => return None,
        })
    }

    /// Turns the left side less the right into a sum that stands in a relation to zero.
    pub fn apply(self, difference: &mut Sum) -> Relation {
        if matches!(self, Comparison::Greater | Comparison::AtLeast) {
            difference.negate();
        }
        if matches!(self, Comparison::Less | Comparison::Greater) {
            difference.constant = &difference.constant + &ONE;
        }
        match self {
            Comparison::Equal => Relation::Equal,
            Comparison::Unequal => Relation::Unequal,
            _ => Relation::AtMost,
        }
    }

    pub fn post(self, s: &mut Store, mut difference: Sum) -> Step {
        let relation = self.apply(&mut difference);
        difference.post(s, relation)
    }
}

pub fn compare(s: &mut Store, comparison: Comparison, left: Cell, right: Cell) -> Step {
    if let Some(outcome) = super::simple::compare(s, comparison, left, right) {
        return outcome;
    } else if comparison == Comparison::Equal {
        return equate(s, left, right);
    }
    if let Some([inner]) = s.m.terms().split(left, atom!("abs"))
        && let Some(distance) = Int::of(s.m, right).filter(|it| it.sign() >= 0)
    {
        match comparison {
            Comparison::Unequal => return avoid(s, inner, distance),
            Comparison::Greater => return keep_apart(s, inner, distance),
            Comparison::AtLeast => return keep_apart(s, inner, &distance - &ONE),
            _ => {}
        }
    }
    let difference = Reader::default().difference(s, left, right)?;
    comparison.post(s, difference)
}

/// `abs(Inner) #\= Distance`
fn avoid(s: &mut Store, inner: Cell, distance: Int) -> Step {
    let mut above = Reader::default().read(s, inner)?;
    let mut below = above.clone();
    above.constant = &above.constant - &distance;
    below.constant = &below.constant + &distance;
    above.post(s, Relation::Unequal)?;
    below.post(s, Relation::Unequal)
}

/// `abs(Inner) #> Distance`
fn keep_apart(s: &mut Store, inner: Cell, distance: Int) -> Step {
    let mut sum = Reader::default().read(s, inner)?;
    sum.simplify(s);
    let near = Span::new(-&distance, distance);
    if let [(Int::Small(a @ (1 | -1)), x), (Int::Small(b), y)] = sum.terms[..]
        && a == -b
        && sum.constant == ZERO
    {
        return spacing::post_distance(s, x, y, near);
    }
    let x = sum.into_variable(s)?;
    s.exclude(x, near)
}

/// A side that is a variable or an integer takes the result of the other, and saves a variable.
fn equate(s: &mut Store, left: Cell, right: Cell) -> Step {
    let is_simple = |side| matches!(s.m.view(side), View::Var(_) | View::Number(_));
    let (simple, other, is_left) = match (is_simple(left), is_simple(right)) {
        (true, _) => (left, right, true),
        (false, true) => (right, left, false),
        (false, false) => {
            let difference = Reader::default().difference(s, left, right)?;
            return difference.post(s, Relation::Equal);
        }
    };
    let mut reader = Reader {
        result: Some(simple),
        ..Reader::default()
    };
    let value = reader.read(s, other)?;
    if value.terms.is_empty() && s.m.terms().is_var(simple) && s.existing(simple).is_none() {
        let value = value.constant.cell(s.m);
        return require(s.m.unify(simple, value));
    }
    let simple = Reader::default().read(s, simple)?;
    let (mut difference, right) = if is_left {
        (simple, value)
    } else {
        (value, simple)
    };
    difference.subtract(right);
    difference.post(s, Relation::Equal)
}

#[derive(Clone, Copy)]
enum Task {
    Visit(Cell),
    Add,
    Negate,
    Complement,
    Apply(Function),
}

#[derive(Default)]
pub struct Reader {
    /// The term that the whole is to equal.
    result: Option<Cell>,
    /// Under reification a function without a value must not fail. Each of these says if one has it.
    pub guards: Option<Vec<Var>>,
    /// The terms of all operands, and for each operand where its terms begin and its constant.
    terms: SmallVec<[(Int, Var); 4]>,
    operands: SmallVec<[(usize, Int); 4]>,
}

impl Reader {
    pub fn guarded() -> Reader {
        Reader {
            guards: Some(Vec::new()),
            ..Reader::default()
        }
    }

    pub fn read(&mut self, s: &mut Store, expression: Cell) -> Step<Sum> {
        self.push(s, expression)?;
        Ok(self.pop())
    }

    pub fn difference(&mut self, s: &mut Store, left: Cell, right: Cell) -> Step<Sum> {
        self.push(s, left)?;
        self.push(s, right)?;
        self.scale(&Int::Small(-1));
        self.add();
        Ok(self.pop())
    }

    fn push(&mut self, s: &mut Store, expression: Cell) -> Step {
        let (mut tasks, mut walk) = (SmallVec::new(), Walk::of(expression));
        self.visit(s, expression, &mut tasks)?;
        while let Some(task) = tasks.pop() {
            let step = walk.step(s.m);
            s.check(step)?;
            match task {
                Task::Visit(term) => self.visit(s, term, &mut tasks)?,
                Task::Add => self.add(),
                Task::Negate => self.scale(&Int::Small(-1)),
                Task::Complement => {
                    self.operands.push((self.terms.len(), ONE));
                    self.add();
                    self.scale(&Int::Small(-1));
                }
                Task::Apply(function) => self.apply(s, function, tasks.is_empty())?,
            }
        }
        Ok(())
    }

    #[inline]
    fn visit(&mut self, s: &mut Store, term: Cell, tasks: &mut SmallVec<[Task; 16]>) -> Step {
        use Task::{Add, Apply, Complement, Negate, Visit};
        let term = s.m.deref(term);
        let Some(indicator) = s.m.terms().indicator(term) else {
            return self.leaf(s, term);
        };
        match (indicator.name.as_str(), s.m.terms().args(term)) {
            ("+", &[a, b]) => tasks.extend_from_slice(&[Add, Visit(b), Visit(a)]),
            ("-", &[a, b]) => tasks.extend_from_slice(&[Add, Negate, Visit(b), Visit(a)]),
            ("-", &[a]) => tasks.extend_from_slice(&[Negate, Visit(a)]),
            ("\\", &[a]) => tasks.extend_from_slice(&[Complement, Visit(a)]),
            ("?" | "#", &[a]) => {
                s.variable(a)?;
                tasks.push(Visit(a));
            }
            (name, args) if let Some(function) = Function::named(name, args.len()) => {
                let second = args.get(1).copied().unwrap_or(Cell::small(0));
                tasks.extend_from_slice(&[Apply(function), Visit(second), Visit(args[0])]);
            }
            _ => return self.leaf(s, term),
        }
        Ok(())
    }

    #[inline]
    fn leaf(&mut self, s: &mut Store, term: Cell) -> Step {
        if s.m.terms().is_var(term) {
            self.push_variable(s.variable(term)?);
            return Ok(());
        }
        match Int::of(s.m, term) {
            Some(value) => self.operands.push((self.terms.len(), value)),
            None => return Err(s.raise(|m| m.domain_error(Domain::FdExpression, term))),
        }
        Ok(())
    }

    #[inline]
    fn push_variable(&mut self, x: Var) {
        self.operands.push((self.terms.len(), ZERO));
        self.terms.push((ONE, x));
    }

    #[inline]
    fn pop(&mut self) -> Sum {
        let (start, constant) = self.operands.pop().unwrap_or((0, ZERO));
        let terms = match start {
            0 => std::mem::take(&mut self.terms),
            _ => self.terms.drain(start..).collect(),
        };
        Sum { terms, constant }
    }

    #[inline]
    fn add(&mut self) {
        if let (Some((_, b)), Some((_, a))) = (self.operands.pop(), self.operands.last_mut()) {
            *a = &*a + &b;
        }
    }

    #[inline]
    fn scale(&mut self, factor: &Int) {
        if let Some((start, constant)) = self.operands.last_mut() {
            *constant = &*constant * factor;
            (self.terms[*start..].iter_mut()).for_each(|(own, _)| *own = &*own * factor);
        }
    }

    fn apply(&mut self, s: &mut Store, function: Function, is_whole: bool) -> Step {
        let [.., (first, ref a), (second, ref b)] = self.operands[..] else {
            return Ok(());
        };
        let known = (first == second, second == self.terms.len());
        if known == (true, true)
            && let Some(value) = function.apply(s, a, b)?
        {
            self.operands.truncate(self.operands.len() - 2);
            self.operands.push((first, value));
            return Ok(());
        }
        if function == Function::Times && known != (false, false) {
            let position = self.operands.len() - 1 - usize::from(known.0);
            let (_, factor) = self.operands.remove(position);
            self.scale(&factor);
            return Ok(());
        }
        let (b, a) = (self.pop(), self.pop());
        let mut arguments = [a.into_variable(s)?, b.into_variable(s)?];
        let function = match &mut self.guards {
            Some(guards) => function.made_total(s, &mut arguments, guards)?,
            None => function,
        };
        let is_fit = |&term: &Cell| is_whole && (s.m.terms().is_var(term) || term.is_constant());
        let result = match self.result.filter(is_fit) {
            Some(term) => s.variable(term)?,
            None => s.auxiliary(&Span::ALL),
        };
        self.push_variable(result);
        function::post(s, function, [arguments[0], arguments[1], result])
    }
}
