//! The values of an answer, to take apart.

use std::fmt;

use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::term::{self as flat, Atom, Symbol};

/// A value of an [`Answer`](crate::Answer), or a part of one. It prints as by `writeq/1`.
///
/// It borrows from the answer and is opened one level at a time, so no depth can overflow the stack.
///
/// ```
/// use lariat::{Interpreter, Shape};
///
/// let mut prolog = Interpreter::new();
/// let answer = prolog.query("Big is 2 ** 70, X = [point(1, 2.5), Y, Big]")?.next().unwrap()?;
/// let items = answer.term("X").unwrap().as_list().unwrap();
///
/// let Shape::Compound("point", arguments) = items[0].shape() else { panic!() };
/// assert_eq!(arguments[0].as_integer(), Some(1));
/// assert!(matches!(arguments[1].shape(), Shape::Float(2.5)));
/// assert_eq!(items[1], answer.term("Y").unwrap());
/// assert_eq!(items[2].shape(), Shape::BigInteger("1180591620717411303424".into()));
/// assert_eq!(items[0].to_string(), "point(1,2.5)");
/// # Ok::<(), lariat::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Term<'a> {
    /// All the values of the answer, among which a cycle may lead back.
    whole: flat::Term<'a>,
    part: flat::Term<'a>,
    operators: &'a Operators,
}

/// The outermost level of a [`Term`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// An unbound variable. It has the same number throughout its answer.
    Variable(usize),
    /// An atom. The empty list is `[]`.
    Atom(&'a str),
    /// An integer that fits in 64 bits.
    Integer(i64),
    /// Any other integer, in decimal digits.
    BigInteger(String),
    /// A floating-point number.
    Float(f64),
    /// A string, which only the dialect `swi` has.
    String(&'a str),
    /// A name and its arguments. A list is made of `.` with two.
    Compound(&'a str, Vec<Term<'a>>),
}

impl<'a> Term<'a> {
    pub(in crate::interpreter) fn new(
        whole: flat::Term<'a>,
        part: flat::Term<'a>,
        operators: &'a Operators,
    ) -> Term<'a> {
        let part = match (part.root(), whole.position_of(part)) {
            (&Symbol::Back(distance), Some(position)) => whole.at(position - distance as usize),
            _ => part,
        };
        Term {
            whole,
            part,
            operators,
        }
    }

    /// What kind of term it is, with its contents.
    pub fn shape(self) -> Shape<'a> {
        match self.part.root() {
            &Symbol::Var(number) => Shape::Variable(number as usize),
            Symbol::Atom(name) => Shape::Atom(name.as_str()),
            &Symbol::Int(value) => Shape::Integer(value),
            Symbol::Big(value) => Shape::BigInteger(value.to_string()),
            &Symbol::Float(bits) => Shape::Float(f64::from_bits(bits)),
            Symbol::Str(text) => Shape::String(text),
            Symbol::Struct { name, .. } => {
                let arguments = self.part.args().map(|argument| self.to(argument));
                Shape::Compound(name.as_str(), arguments.collect())
            }
            Symbol::Back(_) => unreachable!("a term is made only after its cycle is followed"),
        }
    }

    /// The name, if it is an atom.
    pub fn as_atom(self) -> Option<&'a str> {
        self.part.as_atom().map(Atom::as_str)
    }

    /// The value, if it is an integer that fits.
    pub fn as_integer(self) -> Option<i64> {
        self.part.as_int()
    }

    /// The elements, if it is a list that ends in `[]`.
    pub fn as_list(self) -> Option<Vec<Term<'a>>> {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Some([first, tail]) = rest.part.split(Atom::DOT) {
            if elements.len() > self.whole.size() {
                return None;
            }
            elements.push(self.to(first));
            rest = self.to(tail);
        }
        (rest.part.as_atom() == Some(Atom::NIL)).then_some(elements)
    }

    /// Whether a walk down its arguments would never end.
    ///
    /// ```
    /// use lariat::{Interpreter, Shape};
    ///
    /// let answer = Interpreter::new().query("X = [a|X]")?.next().unwrap()?;
    /// let ring = answer.term("X").unwrap();
    /// assert!(ring.is_cyclic() && ring.as_list().is_none());
    /// let Shape::Compound(".", arguments) = ring.shape() else { panic!() };
    /// assert_eq!(arguments[1], ring);
    /// # Ok::<(), lariat::Error>(())
    /// ```
    pub fn is_cyclic(self) -> bool {
        self.part.is_cyclic()
    }

    fn to(self, part: flat::Term<'a>) -> Term<'a> {
        Term::new(self.whole, part, self.operators)
    }
}

/// Within one answer this is `==/2`, but a cyclic term equals only itself.
impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.part.root(), other.part.root())
            || self.part == other.part && !self.is_cyclic()
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let options = WriteOptions {
            var_name: Some(&|var| format!("_{}", letter_name(var.into()))),
            ..WriteOptions::QUOTED
        };
        f.write_str(&write_term(self.part, self.operators, &options))
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
