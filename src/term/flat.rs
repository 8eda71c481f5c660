//! Terms as pre-order arrays of symbols.

use std::sync::Arc;

use dashu_int::IBig;

use super::{Atom, Builder, Indicator, Number};

/// One node of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Var(u32),
    Atom(Atom),
    Int(i64),
    Big(Arc<IBig>),
    /// The bits of a double, so that equality is identity.
    Float(u64),
    Str(Arc<String>),
    /// A compound term that takes `len` symbols, this one included. Its arguments follow it.
    Struct {
        name: Atom,
        arity: u32,
        len: u32,
    },
    /// Closes a cycle: stands for the enclosing compound term that many symbols back.
    Back(u32),
}

impl Symbol {
    /// Whether the two are the same symbol, whatever arguments follow them.
    pub fn same_label(&self, other: &Symbol) -> bool {
        match (self, other) {
            (Symbol::Struct { .. }, Symbol::Struct { .. }) => self.indicator() == other.indicator(),
            _ => self == other,
        }
    }

    /// The name and arity of an atom or a compound term.
    pub fn indicator(&self) -> Option<Indicator> {
        match *self {
            Symbol::Atom(name) => Some(Indicator::new(name, 0)),
            Symbol::Struct { name, arity, .. } => Some(Indicator::new(name, arity)),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<Number> {
        match self {
            Symbol::Int(value) => Some(Number::Int(*value)),
            Symbol::Big(value) => Some(Number::Big(IBig::clone(value))),
            Symbol::Float(bits) => Some(Number::Float(f64::from_bits(*bits))),
            _ => None,
        }
    }

    pub fn string(text: &str) -> Symbol {
        Symbol::Str(Arc::new(text.to_owned()))
    }

    /// The number of symbols in the subterm that begins here.
    pub fn extent(&self) -> usize {
        match self {
            Symbol::Struct { len, .. } => *len as usize,
            _ => 1,
        }
    }
}

impl From<Number> for Symbol {
    fn from(number: Number) -> Symbol {
        match number {
            Number::Int(value) => Symbol::Int(value),
            Number::Big(value) => Symbol::Big(Arc::new(value)),
            Number::Float(value) => Symbol::Float(value.to_bits()),
        }
    }
}

/// An owned term. When variables are numbered by first occurrence, variants are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FlatTerm(pub(super) Box<[Symbol]>);

impl FlatTerm {
    /// A variable or a constant.
    pub fn leaf(symbol: Symbol) -> FlatTerm {
        FlatTerm(Box::new([symbol]))
    }

    /// The term that these symbols spell. Each compound term's `len` must be right.
    pub fn from_symbols(symbols: Vec<Symbol>) -> FlatTerm {
        debug_assert_eq!(symbols[0].extent(), symbols.len());
        FlatTerm(symbols.into())
    }

    pub fn atom(name: Atom) -> FlatTerm {
        FlatTerm::leaf(Symbol::Atom(name))
    }

    /// `name(args...)`, or the atom if there are none. Variables keep their numbers.
    pub fn compound(name: Atom, args: &[Term]) -> FlatTerm {
        let mut builder = Builder::new();
        builder.open(name, args.len() as u32);
        args.iter().for_each(|&arg| builder.term(arg));
        builder.finish()
    }

    pub fn view(&self) -> Term<'_> {
        Term(&self.0)
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.0
    }
}

impl From<Indicator> for FlatTerm {
    fn from(Indicator { name, arity }: Indicator) -> FlatTerm {
        let mut builder = Builder::new();
        builder.open(Atom::SLASH, 2);
        builder.leaf(Symbol::Atom(name));
        builder.leaf(Symbol::Int(arity.into()));
        builder.finish()
    }
}

/// A borrowed term or subterm. Its variables have the numbers of the term that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term<'a>(&'a [Symbol]);

impl<'a> Term<'a> {
    /// The term that begins at the first of these symbols.
    pub fn starting(symbols: &'a [Symbol]) -> Term<'a> {
        Term(&symbols[..symbols[0].extent()])
    }

    pub fn symbols(self) -> &'a [Symbol] {
        self.0
    }

    pub fn root(self) -> &'a Symbol {
        &self.0[0]
    }

    /// The number of symbols.
    pub fn size(self) -> usize {
        self.0.len()
    }

    /// The subterm that begins at a pre-order position.
    pub fn at(self, position: usize) -> Term<'a> {
        Term::starting(&self.0[position..])
    }

    /// The pre-order position of a subterm borrowed from this very term.
    pub fn position_of(self, part: Term) -> Option<usize> {
        let bytes = part.0.as_ptr().addr().checked_sub(self.0.as_ptr().addr())?;
        Some(bytes / size_of::<Symbol>()).filter(|&position| position < self.size())
    }

    pub fn indicator(self) -> Option<Indicator> {
        self.root().indicator()
    }

    pub fn as_atom(self) -> Option<Atom> {
        match *self.root() {
            Symbol::Atom(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_var(self) -> Option<u32> {
        match *self.root() {
            Symbol::Var(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match *self.root() {
            Symbol::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn args(self) -> impl Iterator<Item = Term<'a>> + Clone {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || {
            let (arg, after) = rest.split_at(rest.first()?.extent());
            rest = after;
            Some(Term(arg))
        })
    }

    /// The arguments, if this is `name/N`.
    pub fn split<const N: usize>(self, name: Atom) -> Option<[Term<'a>; N]> {
        let mut args = self.args();
        (self.indicator() == Some(Indicator::new(name, N as u32)))
            .then(|| std::array::from_fn(|_| args.next().unwrap_or(self)))
    }

    /// The elements of a list, and the tail that ends it: `[]` for a proper list.
    pub fn list(self) -> (Vec<Term<'a>>, Term<'a>) {
        self.spine(Atom::DOT)
    }

    /// The left operands down a right-nested binary operator, and the last right operand.
    pub fn spine(self, operator: Atom) -> (Vec<Term<'a>>, Term<'a>) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some([left, right]) = rest.split(operator) {
            items.push(left);
            rest = right;
        }
        (items, rest)
    }

    /// Every occurrence of a variable, from left to right.
    pub fn vars(self) -> impl Iterator<Item = u32> + Clone + 'a {
        self.0.iter().filter_map(|symbol| match symbol {
            Symbol::Var(number) => Some(*number),
            _ => None,
        })
    }

    /// One more than the highest variable number.
    pub fn var_bound(self) -> u32 {
        self.vars().max().map_or(0, |highest| highest + 1)
    }

    pub fn is_ground(self) -> bool {
        self.vars().next().is_none()
    }

    pub fn is_cyclic(self) -> bool {
        self.0.iter().any(|s| matches!(s, Symbol::Back(_)))
    }

    /// A copy with the same variable numbers.
    pub fn to_flat(self) -> FlatTerm {
        FlatTerm(self.0.into())
    }

    /// A copy with each variable renumbered.
    pub fn rename(self, mut number: impl FnMut(u32) -> u32) -> FlatTerm {
        let renamed = self.0.iter().map(|symbol| match symbol {
            Symbol::Var(old) => Symbol::Var(number(*old)),
            other => other.clone(),
        });
        FlatTerm(renamed.collect())
    }

    /// A copy with variables numbered by first occurrence.
    pub fn canonical(self) -> FlatTerm {
        let mut numbers = rustc_hash::FxHashMap::default();
        self.rename(|old| {
            let next = numbers.len() as u32;
            *numbers.entry(old).or_insert(next)
        })
    }
}
