//! The operator table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Dialect;
use crate::term::Atom;
use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority that the standard allows an argument or a list element.
pub const ARGUMENT_PRIORITY: u16 = 999;

const PREDECLARED: &[(u16, Specifier, &str)] = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (
        1150,
        Fx,
        "dynamic discontiguous initialization meta_predicate mode multifile public table",
    ),
    (1105, Xfy, "|"),
    (1100, Xfy, ";"),
    (1050, Xfy, "-> *->"),
    (1000, Xfy, ","),
    (900, Fy, "\\+ tnot"),
    (
        700,
        Xfx,
        "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@= as",
    ),
    (600, Xfy, ":"),
    (500, Yfx, "+ - /\\ \\/"),
    (400, Yfx, "* / // rem mod div xor << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, "- + \\"),
];

/// What the dialect `swi` adds.
const SWI: &[(u16, Specifier, &str)] = &[
    (1200, Xfx, "=>"),
    (
        1150,
        Fx,
        "module_transparent thread_initialization thread_local volatile",
    ),
    (800, Xfx, ":="),
    (700, Xfx, ">:< :<"),
    (400, Yfx, "rdiv"),
    (1, Fx, "$"),
];

/// What it takes away.
const NOT_SWI: &[(u16, Specifier, &str)] = &[(1150, Fx, "mode"), (900, Fy, "tnot")];

/// Where an operator stands (`f`), and whether an operand may (`y`) or may not (`x`) share its priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl Specifier {
    pub fn named(name: &str) -> Option<Specifier> {
        let all = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];
        all.into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Fx => "fx",
            Fy => "fy",
            Xfx => "xfx",
            Xfy => "xfy",
            Yfx => "yfx",
            Xf => "xf",
            Yf => "yf",
        }
    }

    fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority of a left operand.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority of a right operand.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OperatorError {
    #[error("a priority is an integer from 0 to 1200")]
    Priority,
    #[error("the comma operator cannot be changed")]
    Comma,
    #[error("`[]` and `{{}}` cannot be operators, and `|` only an infix one above priority 1000")]
    Reserved,
    #[error("a name cannot be both an infix and a postfix operator")]
    InfixAndPostfix,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operators {
    /// For each name, its definition in each fixity. A name with none has no entry.
    table: FxHashMap<Atom, [Option<Operator>; 3]>,
    /// Whatever is written with these operators follows this dialect's notation.
    pub(super) dialect: Dialect,
}

impl Default for Operators {
    fn default() -> Operators {
        Operators::standard().clone()
    }
}

impl Operators {
    /// The operators that every program starts with.
    pub fn standard() -> &'static Operators {
        static STANDARD: LazyLock<Operators> = LazyLock::new(|| {
            let mut operators = Operators {
                table: FxHashMap::default(),
                dialect: Dialect::Lariat,
            };
            operators.set_all(PREDECLARED, true);
            operators
        });
        &STANDARD
    }

    /// Changes from the other dialect to this one.
    pub fn adopt(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.set_all(SWI, dialect == Dialect::Swi);
        self.set_all(NOT_SWI, dialect != Dialect::Swi);
    }

    fn set_all(&mut self, rows: &[(u16, Specifier, &str)], is_wanted: bool) {
        for &(priority, specifier, names) in rows {
            for name in names.split(' ') {
                self.set(
                    if is_wanted { priority } else { 0 },
                    specifier,
                    Atom::new(name),
                );
            }
        }
    }

    pub fn prefix(&self, name: Atom) -> Option<Operator> {
        self.get(name, Fixity::Prefix)
    }

    pub fn infix(&self, name: Atom) -> Option<Operator> {
        self.get(name, Fixity::Infix)
    }

    pub fn postfix(&self, name: Atom) -> Option<Operator> {
        self.get(name, Fixity::Postfix)
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        self.table.contains_key(&name)
    }

    /// Every definition, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> + '_ {
        self.table.iter().flat_map(|(&name, definitions)| {
            definitions
                .iter()
                .flatten()
                .map(move |&operator| (name, operator))
        })
    }

    /// Does what `op/3` does: priority 0 removes a definition.
    pub fn define(
        &mut self,
        priority: u16,
        specifier: Specifier,
        name: Atom,
    ) -> Result<(), OperatorError> {
        let fixity = specifier.fixity();
        let rival = match fixity {
            Fixity::Prefix => None,
            Fixity::Infix => self.postfix(name),
            Fixity::Postfix => self.infix(name),
        };
        let fits_bar = fixity == Fixity::Infix && !(1..=1000).contains(&priority);
        match name {
            _ if priority > MAX_PRIORITY => Err(OperatorError::Priority),
            Atom::COMMA => Err(OperatorError::Comma),
            Atom::NIL | Atom::CURLY => Err(OperatorError::Reserved),
            Atom::BAR if !fits_bar => Err(OperatorError::Reserved),
            _ if rival.is_some() && priority > 0 => Err(OperatorError::InfixAndPostfix),
            _ => {
                self.set(priority, specifier, name);
                Ok(())
            }
        }
    }

    fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.table.get(&name)?[fixity as usize]
    }

    fn set(&mut self, priority: u16, specifier: Specifier, name: Atom) {
        let definitions = self.table.entry(name).or_default();
        definitions[specifier.fixity() as usize] = (priority > 0).then_some(Operator {
            priority,
            specifier,
        });
        if *definitions == [None; 3] {
            self.table.remove(&name);
        }
    }
}
