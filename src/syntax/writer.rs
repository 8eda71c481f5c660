//! Writing terms (ISO/IEC 13211-1, section 7.10.5), from an explicit stack of what is left to write.

use dashu_int::ops::BitTest;
use smallvec::SmallVec;

use super::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use super::spelling::{quote, would_merge};
use super::{Dialect, Operator, Operators, letter_name, quote_atom};
use crate::term::{Atom, Symbol, Term};

/// Stands for what a limit leaves out, and for the rest of a cyclic term.
const CUT_MARK: &str = "...";

#[derive(Clone, Copy)]
pub struct WriteOptions<'a> {
    pub quoted: bool,
    /// Functional notation for everything, lists included.
    pub ignore_ops: bool,
    /// Write `'$VAR'(1)` as `B`.
    pub numbervars: bool,
    /// A space after each comma, and around the operators that join goals.
    pub spacing: bool,
    /// Whether `spacing` leaves out the operators that are symbols.
    pub tight: bool,
    /// A term of a higher priority gets parentheses.
    pub priority: u16,
    /// How deep terms may nest, and how many elements a list may show.
    pub max_depth: Option<usize>,
    /// About how many symbols may be written. One with more characters than the square of this is cut.
    pub max_length: Option<usize>,
    /// Names a variable. Without it, variable 7 is `_G7`.
    pub var_name: Option<&'a dyn Fn(u32) -> String>,
}

impl WriteOptions<'_> {
    /// As `write/1`.
    pub const PLAIN: Self = WriteOptions {
        quoted: false,
        ignore_ops: false,
        numbervars: true,
        spacing: false,
        tight: false,
        priority: MAX_PRIORITY,
        max_depth: None,
        max_length: None,
        var_name: None,
    };
    /// As `writeq/1`.
    pub const QUOTED: Self = WriteOptions {
        quoted: true,
        ..Self::PLAIN
    };
    /// As `writeq/1`, spaced for people.
    pub const SPACED: Self = WriteOptions {
        spacing: true,
        ..Self::QUOTED
    };
}

pub fn write_term(term: Term, operators: &Operators, options: &WriteOptions) -> String {
    let mut writer = Writer {
        operators,
        options,
        text: String::with_capacity(64),
        tasks: SmallVec::new(),
        symbols_left: options.max_length.unwrap_or(usize::MAX),
        longest_token: options
            .max_length
            .map_or(usize::MAX, |length| length.saturating_mul(length).max(64)),
        after_operator: false,
    };
    let is_operand = options.priority < ARGUMENT_PRIORITY;
    writer.term(
        term,
        Place {
            priority: options.priority,
            is_operand,
            depth: 1,
        },
    );
    while let Some(task) = writer.tasks.pop() {
        writer.perform(task);
    }
    writer.text
}

/// As `writeq/1` with the standard operators.
pub fn writeq(term: Term) -> String {
    write_term(term, Operators::standard(), &WriteOptions::QUOTED)
}

/// Where a term stands in the one around it.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    is_operand: bool,
    depth: usize,
}

impl Place {
    fn argument(self) -> Place {
        Place {
            priority: ARGUMENT_PRIORITY,
            is_operand: false,
            depth: self.depth + 1,
        }
    }

    fn operand(self, priority: u16) -> Place {
        Place {
            priority,
            is_operand: true,
            depth: self.depth + 1,
        }
    }
}

enum Task<'t> {
    Term(Term<'t>, Place),
    /// The arguments after the first, and the closing parenthesis.
    Arguments(&'t [Symbol], Place),
    /// What follows this many elements of a list.
    Tail(Term<'t>, usize, Place),
    Infix(Atom, Operator),
    Postfix(Atom),
    Close(&'static str),
}

/// How a term is written with an operator.
#[derive(Clone, Copy)]
enum Notation {
    Prefix(Operator),
    Infix(Operator),
    Postfix(Operator),
}

struct Writer<'a, 't> {
    operators: &'a Operators,
    options: &'a WriteOptions<'a>,
    text: String,
    tasks: SmallVec<[Task<'t>; 8]>,
    symbols_left: usize,
    longest_token: usize,
    /// Whether a `(` written now would seem to open the arguments of an operator, or a digit to
    /// belong to a minus sign.
    after_operator: bool,
}

impl<'t> Writer<'_, 't> {
    fn perform(&mut self, task: Task<'t>) {
        match task {
            Task::Term(term, place) => self.term(term, place),
            Task::Arguments([], _) => self.token(")"),
            Task::Arguments(rest, place) => {
                self.comma();
                self.arguments(rest, place);
            }
            Task::Tail(tail, shown, place) => self.tail(tail, shown, place),
            Task::Infix(name, operator) => self.infix(name, operator),
            Task::Postfix(name) => self.atom(name),
            Task::Close(bracket) => self.token(bracket),
        }
    }

    /// Writes a token, after a space if it would else be read as part of the one before.
    fn token(&mut self, token: &str) {
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next())
            && (would_merge(last, first)
                || self.after_operator && (first == '(' || last == '-' && first.is_ascii_digit()))
        {
            self.text.push(' ');
        }
        self.after_operator = false;
        if token.len() <= self.longest_token {
            return self.text.push_str(token);
        }
        self.text
            .push_str(&token[..token.floor_char_boundary(self.longest_token)]);
        self.text.push_str(CUT_MARK);
        self.symbols_left = 0;
    }

    fn is_swi(&self) -> bool {
        self.operators.dialect == Dialect::Swi
    }

    fn atom(&mut self, name: Atom) {
        if self.options.quoted {
            self.token(&quote_atom(name));
        } else {
            self.token(name.as_str());
        }
    }

    fn comma(&mut self) {
        self.token(if self.options.spacing { ", " } else { "," });
    }

    fn parenthesize(&mut self) {
        self.token("(");
        self.tasks.push(Task::Close(")"));
    }

    fn exceeds_limits(&self, depth: usize) -> bool {
        self.symbols_left == 0 || self.options.max_depth.is_some_and(|max| depth > max)
    }

    fn term(&mut self, term: Term<'t>, place: Place) {
        if self.exceeds_limits(place.depth) {
            return self.token(CUT_MARK);
        }
        self.symbols_left -= 1;
        match *term.root() {
            Symbol::Var(number) => match self.options.var_name {
                Some(name) => self.token(&name(number)),
                None => self.token(&format!("_G{number}")),
            },
            Symbol::Atom(name) => {
                if place.is_operand && self.operators.is_operator(name) {
                    self.parenthesize();
                }
                self.atom(name);
            }
            Symbol::Int(value) => self.token(&value.to_string()),
            // Even its first digits would take long to find.
            Symbol::Big(ref value) if value.bit_len() / 4 > self.longest_token => {
                let digits = value.bit_len() as f64 * std::f64::consts::LOG10_2;
                self.token(&format!("<about {digits:.0} digits>"))
            }
            Symbol::Big(ref value) => self.token(&value.to_string()),
            Symbol::Float(bits) => self.token(&self.operators.dialect.float(f64::from_bits(bits))),
            Symbol::Str(ref text) if self.options.quoted => self.token(&quote(text, '"')),
            Symbol::Str(ref text) => self.token(text),
            Symbol::Back(_) => self.token(CUT_MARK),
            Symbol::Struct { name, arity: 0, .. } => {
                self.atom(name);
                self.token("()");
            }
            Symbol::Struct { name, .. } => self.compound(term, name, place),
        }
    }

    fn compound(&mut self, term: Term<'t>, name: Atom, place: Place) {
        if let Some(name) = self.variable_name(term) {
            return self.token(&name);
        }
        if let Some(notation) = self.notation(term) {
            return self.operation(term, name, notation, place);
        }
        match (term.split(Atom::DOT), term.split(Atom::CURLY)) {
            (Some([head, tail]), _) if !self.options.ignore_ops || self.is_swi() => {
                self.token("[");
                self.tasks.push(Task::Tail(tail, 1, place.argument()));
                self.tasks.push(Task::Term(head, place.argument()));
            }
            (_, Some([inner])) if !self.options.ignore_ops => {
                self.token("{");
                self.tasks.push(Task::Close("}"));
                self.tasks.push(Task::Term(
                    inner,
                    Place {
                        priority: MAX_PRIORITY,
                        ..place.argument()
                    },
                ));
            }
            _ => {
                self.atom(name);
                self.token("(");
                self.arguments(&term.symbols()[1..], place.argument());
            }
        }
    }

    fn arguments(&mut self, symbols: &'t [Symbol], place: Place) {
        let first = Term::starting(symbols);
        let rest = if self.symbols_left == 0 {
            &[]
        } else {
            &symbols[first.size()..]
        };
        self.tasks.push(Task::Arguments(rest, place));
        self.tasks.push(Task::Term(first, place));
    }

    fn tail(&mut self, tail: Term<'t>, shown: usize, place: Place) {
        match tail.split(Atom::DOT) {
            Some(_) if self.exceeds_limits(shown + 1) => {
                ["|", CUT_MARK, "]"]
                    .into_iter()
                    .for_each(|token| self.token(token));
            }
            Some([head, rest]) => {
                self.comma();
                self.tasks.push(Task::Tail(rest, shown + 1, place));
                self.tasks.push(Task::Term(head, place));
            }
            None if tail.as_atom() == Some(Atom::NIL) => self.token("]"),
            None => {
                self.token("|");
                self.tasks.push(Task::Close("]"));
                self.tasks.push(Task::Term(tail, place));
            }
        }
    }

    fn variable_name(&self, term: Term) -> Option<String> {
        let [number] = term.split(Atom::VAR).filter(|_| self.options.numbervars)?;
        match number.as_atom().filter(|_| self.is_swi()).map(Atom::as_str) {
            Some(name) if name.starts_with(|c: char| c.is_uppercase() || c == '_') => {
                Some(name.into())
            }
            _ => number.as_int()?.try_into().ok().map(letter_name),
        }
    }

    fn notation(&self, term: Term) -> Option<Notation> {
        if self.options.ignore_ops || self.variable_name(term).is_some() {
            return None;
        }
        match *term.root() {
            Symbol::Struct { name, arity: 1, .. } => {
                let postfix = self.operators.postfix(name).map(Notation::Postfix);
                postfix.or_else(|| self.operators.prefix(name).map(Notation::Prefix))
            }
            Symbol::Struct { name, arity: 2, .. } if name != Atom::DOT => {
                self.operators.infix(name).map(Notation::Infix)
            }
            _ => None,
        }
    }

    fn operation(&mut self, term: Term<'t>, name: Atom, notation: Notation, place: Place) {
        let (Notation::Prefix(operator) | Notation::Infix(operator) | Notation::Postfix(operator)) =
            notation;
        if operator.priority > place.priority {
            self.parenthesize();
        }
        let first = term.at(1);
        match notation {
            Notation::Prefix(_) => return self.prefix(name, operator, first, place),
            Notation::Postfix(_) => self.tasks.push(Task::Postfix(name)),
            Notation::Infix(_) => {
                let second = term.at(1 + first.size());
                self.tasks
                    .push(Task::Term(second, place.operand(operator.right())));
                self.tasks.push(Task::Infix(name, operator));
            }
        }
        // A left operand that is open to the right would take this operator in.
        let limit = match self.notation(first) {
            Some(Notation::Prefix(inner) | Notation::Infix(inner))
                if inner.right() >= operator.priority =>
            {
                0
            }
            _ => operator.left(),
        };
        self.tasks.push(Task::Term(first, place.operand(limit)));
    }

    fn prefix(&mut self, name: Atom, operator: Operator, operand: Term<'t>, place: Place) {
        self.atom(name);
        self.after_operator = true;
        let is_declaration = operator.priority > ARGUMENT_PRIORITY;
        if self.options.spacing && is_declaration {
            self.token(" ");
        }
        let notation = self.notation(operand);
        // `- 1` is a number, and `table - a` is a pair.
        let seems_number = name == Atom::MINUS
            && !self.is_swi()
            && (is_unsigned_number(operand)
                || matches!(notation, Some(Notation::Infix(_) | Notation::Postfix(_))));
        let seems_operand = is_declaration && is_word(name) && self.begins_with_infix(operand);
        if seems_number || seems_operand {
            self.parenthesize();
            self.tasks.push(Task::Term(
                operand,
                Place {
                    priority: MAX_PRIORITY,
                    ..place.argument()
                },
            ));
        } else {
            self.tasks
                .push(Task::Term(operand, place.operand(operator.right())));
        }
    }

    /// Whether the first token of a term could be taken for an infix or postfix operator.
    fn begins_with_infix(&self, mut term: Term) -> bool {
        loop {
            match (self.notation(term), term.indicator()) {
                (Some(Notation::Infix(_) | Notation::Postfix(_)), _) => term = term.at(1),
                (Some(Notation::Prefix(_)), Some(prefix)) => {
                    return self.operators.infix(prefix.name).is_some();
                }
                _ => return term.root().number().is_some() && !is_unsigned_number(term),
            }
        }
    }

    fn infix(&mut self, name: Atom, operator: Operator) {
        if name == Atom::COMMA {
            return self.comma();
        }
        let joins_goals = operator.priority >= 700 && !self.options.tight;
        let spaced = self.options.spacing && (is_word(name) || joins_goals);
        if spaced {
            self.token(" ");
        }
        match name {
            Atom::BAR => self.token("|"),
            _ => self.atom(name),
        }
        if spaced {
            self.token(" ");
        } else {
            self.after_operator = is_word(name);
        }
    }
}

fn is_word(name: Atom) -> bool {
    name.as_str().starts_with(char::is_alphabetic)
}

fn is_unsigned_number(term: Term) -> bool {
    let number = term.root().number();
    number.is_some_and(|number| number.to_f64().is_sign_positive())
}
