//! From the tokens of a clause to its term (ISO/IEC 13211-1, section 6.3), by shifting and
//! reducing on explicit stacks.
//!
//! Unless the flag `iso` is set, three things that the standard refuses are read, since programs
//! are full of them: an infix operator above priority 999 in an argument, an operator as a plain
//! operand where nothing else can be meant, and `X = \+ a`.

use super::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use super::tokens::{Token, TokenClass};
use super::tree::Tree;
use super::{DoubleQuotes, Operator, Operators, ReadFlags, Span, SyntaxError, literal};
use crate::term::{Atom, Symbol};

/// The priority of `=` and the comparisons.
const COMPARISON_PRIORITY: u16 = 700;

/// An operator that waits for its right operand.
#[derive(Clone, Copy)]
struct Pending {
    name: Atom,
    operator: Operator,
    arity: usize,
    /// Where its term begins.
    start: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    /// No bracket: the clause itself.
    Clause,
    Round,
    Curly,
    Arguments(Atom),
    List,
    /// A list after its `|`.
    Tail,
}

/// An open bracket, and the heights of the stacks when it was opened.
#[derive(Clone, Copy)]
struct Group {
    bracket: Bracket,
    start: Span,
    operands: usize,
    pending: usize,
}

impl Group {
    fn holds_arguments(self) -> bool {
        matches!(
            self.bracket,
            Bracket::Arguments(_) | Bracket::List | Bracket::Tail
        )
    }

    fn closer(self) -> &'static str {
        match self.bracket {
            Bracket::Clause => ".",
            Bracket::Round | Bracket::Arguments(_) => ")",
            Bracket::Curly => "}",
            Bracket::List | Bracket::Tail => "]",
        }
    }
}

enum Expect {
    Operand,
    Operator,
    Nothing,
}

type Parsed<T = Expect> = Result<T, SyntaxError>;

pub struct Parser<'a> {
    text: &'a str,
    /// The tokens still to be read.
    tokens: &'a [Token],
    /// The last token read.
    previous: Span,
    operators: &'a Operators,
    flags: &'a ReadFlags,
    tree: &'a mut Tree,
    pending: Vec<Pending>,
    group: Group,
    outer_groups: Vec<Group>,
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        tokens: &'a [Token],
        operators: &'a Operators,
        flags: &'a ReadFlags,
        tree: &'a mut Tree,
    ) -> Parser<'a> {
        tree.clear();
        let previous = Span::default();
        let group = Group {
            bracket: Bracket::Clause,
            start: previous,
            operands: 0,
            pending: 0,
        };
        Parser {
            text,
            tokens,
            previous,
            operators,
            flags,
            tree,
            pending: Vec::new(),
            group,
            outer_groups: Vec::new(),
        }
    }

    /// Leaves the term in the tree.
    pub fn run(mut self) -> Parsed<()> {
        // A bad token explains the confusion around it better than the confusion does.
        if let Some(&(_, span)) = self
            .tokens
            .iter()
            .find(|token| token.0 == TokenClass::Invalid)
        {
            let token = &self.text[span.range()];
            let first_line = token.lines().next().map_or(0, str::len) as u32;
            let span = Span {
                end: span.start + first_line,
                ..span
            };
            return Err(SyntaxError::new(literal::explain_invalid(token), span));
        }
        let mut expect = Expect::Operand;
        loop {
            expect = match expect {
                Expect::Operand => self.operand()?,
                Expect::Operator => self.operator()?,
                Expect::Nothing => return Ok(()),
            };
        }
    }

    /// A token to come. A clause without its dot seems to have one.
    fn peek(&self, ahead: usize) -> Token {
        let token = self.tokens.get(ahead).copied();
        token.unwrap_or((TokenClass::End, self.previous))
    }

    fn advance(&mut self) -> Token {
        let token = self.peek(0);
        self.tokens = self.tokens.get(1..).unwrap_or_default();
        self.previous = token.1;
        token
    }

    fn spelling(&self, (class, span): Token) -> &'a str {
        if class == TokenClass::End {
            "."
        } else {
            &self.text[span.range()]
        }
    }

    fn accept(&mut self, punctuation: &str) -> bool {
        let found = self.spelling(self.peek(0)) == punctuation;
        if found {
            self.advance();
        }
        found
    }

    /// Whether a token to come is a `(` with no layout between it and `name`.
    fn opens_arguments(&self, ahead: usize, name: Span) -> bool {
        let token = self.peek(ahead);
        token.1.start == name.end && self.spelling(token) == "("
    }

    /// The atom that a token names, if it names one.
    fn name(&self, token: Token) -> Parsed<Option<Atom>> {
        let text = self.spelling(token);
        Ok(match token.0 {
            TokenClass::Name | TokenClass::Symbol => Some(Atom::new(text)),
            TokenClass::Quoted if text.starts_with('\'') => {
                let name = literal::unquote(text, self.flags.iso);
                Some(Atom::new(
                    &name.map_err(|message| SyntaxError::new(message, token.1))?,
                ))
            }
            _ => None,
        })
    }

    fn operand(&mut self) -> Parsed {
        let token @ (class, span) = self.advance();
        if let Some(name) = self.name(token)? {
            return self.named_operand(name, class, span);
        }
        match (class, self.spelling(token)) {
            (TokenClass::Variable, name) => self.tree.variable(name, span),
            (TokenClass::Number, _) => self.number(None)?,
            (TokenClass::Quoted, text) => self.string(text, span)?,
            (_, "(") => return Ok(self.open(Bracket::Round, span)),
            (_, "[") if self.accept("]") => {
                return self.named_operand(Atom::NIL, class, span.to(self.previous));
            }
            (_, "{") if self.accept("}") => {
                return self.named_operand(Atom::CURLY, class, span.to(self.previous));
            }
            (_, "[") => return Ok(self.open(Bracket::List, span)),
            (_, "{") => return Ok(self.open(Bracket::Curly, span)),
            (TokenClass::End, _) => {
                return Err(SyntaxError::new(
                    "the clause ends where a term is expected",
                    span,
                ));
            }
            (_, found) => {
                return Err(SyntaxError::new(
                    format!("a term is expected before `{found}`"),
                    span,
                ));
            }
        }
        Ok(Expect::Operator)
    }

    /// Takes the number token just read, after a minus sign if there was one.
    fn number(&mut self, minus: Option<Span>) -> Parsed<()> {
        let mut span = self.previous;
        let after = &self.text[span.end as usize..];
        let end = span.end + literal::exponent_length(&self.text[span.range()], after) as u32;
        let is_operator = |name| self.operators.is_operator(name);
        let has_exponent =
            end > span.end && !self.flags.iso && !self.name(self.peek(0))?.is_some_and(is_operator);
        while has_exponent && span.end < end && !self.tokens.is_empty() {
            span = span.to(self.advance().1);
        }
        let number = literal::number(&self.text[span.range()], self.flags.iso);
        let number = number.map_err(|message| SyntaxError::new(message, span))?;
        match minus {
            Some(minus) => self
                .tree
                .leaf(literal::negate(number).into(), minus.to(span)),
            None => self.tree.leaf(number.into(), span),
        }
        Ok(())
    }

    fn string(&mut self, token: &str, span: Span) -> Parsed<()> {
        let text = literal::unquote(token, self.flags.iso)
            .map_err(|message| SyntaxError::new(message, span))?;
        let meaning = if token.starts_with('`') {
            DoubleQuotes::Codes
        } else {
            self.flags.double_quotes
        };
        if meaning == DoubleQuotes::Atom {
            self.tree.leaf(Symbol::Atom(Atom::new(&text)), span);
            return Ok(());
        }
        let first = self.tree.operands.len();
        for character in text.chars() {
            let element = match meaning {
                DoubleQuotes::Chars => Symbol::Atom(Atom::new(character.encode_utf8(&mut [0; 4]))),
                _ => Symbol::Int(character as i64),
            };
            self.tree.leaf(element, span);
        }
        self.tree.leaf(Symbol::Atom(Atom::NIL), span);
        self.tree.list(first, span);
        Ok(())
    }

    fn named_operand(&mut self, name: Atom, class: TokenClass, span: Span) -> Parsed {
        if self.opens_arguments(0, span) {
            self.advance();
            return Ok(self.open(Bracket::Arguments(name), span));
        }
        if name == Atom::MINUS && self.peek(0).0 == TokenClass::Number {
            self.advance();
            self.number(Some(span))?;
            return Ok(Expect::Operator);
        }
        if self.operators.is_operator(name) {
            let is_word = class != TokenClass::Symbol;
            match self.operators.prefix(name) {
                Some(operator) if self.operand_follows(operator, is_word)? => {
                    return self.prefix(name, operator, is_word, span);
                }
                _ if !self.may_be_operand(is_word)? => {
                    let message = format!(
                        "the operator `{name}` lacks an operand; as an atom, write `({name})`"
                    );
                    return Err(SyntaxError::new(message, span));
                }
                _ => {}
            }
        }
        self.tree.leaf(Symbol::Atom(name), span);
        Ok(Expect::Operator)
    }

    /// Whether the prefix operator just read is applied to what follows, and is no mere atom.
    fn operand_follows(&self, operator: Operator, is_word: bool) -> Parsed<bool> {
        let next = self.peek(0);
        let Some(name) = self.name(next)? else {
            return Ok(!self.ends_term(next));
        };
        let takes_left = self
            .operators
            .infix(name)
            .or(self.operators.postfix(name))
            .is_some();
        // `mode-fast` is a pair, and not a declaration of `-fast`.
        let is_declaration = is_word && operator.priority > ARGUMENT_PRIORITY && !self.flags.iso;
        let is_prefix = self.operators.prefix(name).is_some() && !is_declaration;
        let is_indicator = self.spelling(self.peek(1)) == "/";
        Ok(!takes_left || is_prefix || is_indicator || self.opens_arguments(1, next.1))
    }

    fn ends_term(&self, token: Token) -> bool {
        token.0 == TokenClass::End || matches!(self.spelling(token), ")" | "]" | "}" | "," | "|")
    }

    /// Whether the operator just read may stand as an atom, without parentheses.
    fn may_be_operand(&self, is_word: bool) -> Parsed<bool> {
        let next = self.peek(0);
        let is_connective =
            matches!(self.spelling(next), "," | "|") && !self.group.holds_arguments();
        let is_last = self.ends_term(next) && !is_connective;
        let waiting = self.waiting();
        if self.flags.iso || (is_last && waiting.is_none()) {
            return Ok(is_last && waiting.is_none());
        }
        let infix = self.name(next)?.and_then(|name| self.operators.infix(name));
        let binds_tightly = infix.is_some_and(|infix| infix.priority < COMPARISON_PRIORITY);
        Ok(match waiting {
            Some(Pending { arity: 2, .. }) => true,
            // Of two words or two symbols in a row, either could be the operator.
            Some(prefix) if is_last => {
                is_word != prefix.name.as_str().starts_with(char::is_alphabetic)
            }
            _ => is_word || binds_tightly || is_connective,
        })
    }

    /// The innermost operator that waits for an operand inside the current brackets.
    fn waiting(&self) -> Option<Pending> {
        self.pending[self.group.pending..].last().copied()
    }

    fn prefix(&mut self, name: Atom, mut operator: Operator, is_word: bool, span: Span) -> Parsed {
        let waiting = self.waiting();
        let outermost = if self.group.holds_arguments() {
            ARGUMENT_PRIORITY
        } else {
            MAX_PRIORITY
        };
        let limit = waiting.map_or(outermost, |waiting| waiting.operator.right());
        if operator.priority > limit {
            let follows_infix = waiting.is_some_and(|waiting| waiting.arity == 2);
            let is_ambiguous = is_word && self.operators.infix(name).is_some();
            if self.flags.iso || !follows_infix || is_ambiguous || limit == 0 {
                return Err(clash(name, span));
            }
            operator.priority = limit;
        }
        self.pending.push(Pending {
            name,
            operator,
            arity: 1,
            start: span,
        });
        Ok(Expect::Operand)
    }

    fn operator(&mut self) -> Parsed {
        let before = self.previous;
        let token @ (class, span) = self.advance();
        let name = match (self.spelling(token), self.group.bracket) {
            (",", Bracket::Arguments(_) | Bracket::List) => {
                return Ok(self.separate(self.group.bracket));
            }
            ("|", Bracket::List) => return Ok(self.separate(Bracket::Tail)),
            ("," | "|", Bracket::Tail) => {
                return Err(SyntaxError::new(
                    "`]` is expected: a list has one term after its `|`",
                    span,
                ));
            }
            (",", _) => Some(Atom::COMMA),
            ("|", _) => Some(Atom::BAR),
            _ if self.ends_term(token) => return self.close(token),
            _ => self
                .name(token)?
                .filter(|name| ![Atom::COMMA, Atom::BAR].contains(name)),
        };
        if let Some(name) = name {
            if let Some(operator) = self.operators.infix(name) {
                let start = self.left_operand(name, operator, span)?;
                self.pending.push(Pending {
                    name,
                    operator,
                    arity: 2,
                    start,
                });
                return Ok(Expect::Operand);
            }
            if let Some(operator) = self.operators.postfix(name) {
                let start = self.left_operand(name, operator, span)?;
                self.tree
                    .compound(name, 1, operator.priority, start.to(span));
                return Ok(Expect::Operator);
            }
        }
        Err(explain_missing_operator(
            self.text,
            before,
            (class, span),
            self.group.bracket == Bracket::Clause,
        ))
    }

    /// Finishes the left operand of an operator, and gives its span.
    fn left_operand(&mut self, name: Atom, operator: Operator, span: Span) -> Parsed<Span> {
        self.reduce(operator.priority);
        let overflows =
            self.flags.iso && self.group.holds_arguments() && operator.priority > ARGUMENT_PRIORITY;
        match self.tree.operands.last() {
            Some(left) if left.priority <= operator.left() && !overflows => Ok(left.span),
            _ => Err(clash(name, span)),
        }
    }

    /// Applies the waiting operators whose right operand cannot have this priority.
    fn reduce(&mut self, priority: u16) {
        while let Some(waiting) = self
            .waiting()
            .filter(|waiting| waiting.operator.right() < priority)
        {
            self.pending.pop();
            let end = self
                .tree
                .operands
                .last()
                .map_or(waiting.start, |right| right.span);
            self.tree.compound(
                waiting.name,
                waiting.arity,
                waiting.operator.priority,
                waiting.start.to(end),
            );
        }
    }

    fn open(&mut self, bracket: Bracket, start: Span) -> Expect {
        self.outer_groups.push(self.group);
        self.group = Group {
            bracket,
            start,
            operands: self.tree.operands.len(),
            pending: self.pending.len(),
        };
        Expect::Operand
    }

    fn separate(&mut self, bracket: Bracket) -> Expect {
        self.reduce(u16::MAX);
        self.group.bracket = bracket;
        Expect::Operand
    }

    fn close(&mut self, token: Token) -> Parsed {
        let (group, found) = (self.group, self.spelling(token));
        if found != group.closer() {
            return Err(explain_wrong_closer(group, found, token.1));
        }
        self.reduce(u16::MAX);
        let span = group.start.to(token.1);
        match group.bracket {
            Bracket::Clause => return Ok(Expect::Nothing),
            Bracket::Round => {
                let inner = &mut self.tree.operands[group.operands];
                (inner.priority, inner.span) = (0, span);
            }
            Bracket::Curly => self.tree.compound(Atom::CURLY, 1, 0, span),
            Bracket::Arguments(name) => {
                let arity = self.tree.operands.len() - group.operands;
                self.tree.compound(name, arity, 0, span);
            }
            Bracket::List => {
                self.tree.leaf(Symbol::Atom(Atom::NIL), token.1);
                self.tree.list(group.operands, span);
            }
            Bracket::Tail => self.tree.list(group.operands, span),
        }
        self.group = self.outer_groups.pop().unwrap_or(group);
        Ok(Expect::Operator)
    }
}

fn clash(name: Atom, span: Span) -> SyntaxError {
    let advice = match name {
        Atom::NECK | Atom::GRAMMAR_NECK => "does the clause before it end with a dot?",
        _ => "add parentheses",
    };
    SyntaxError::new(
        format!("operator priority clash at `{name}`: {advice}"),
        span,
    )
}

fn explain_wrong_closer(group: Group, found: &str, span: Span) -> SyntaxError {
    let message = match (group.closer(), found) {
        (".", _) => format!("this `{found}` closes no bracket"),
        (closer, ".") => format!("`{closer}` is missing before the end of the clause"),
        (closer, _) => format!("`{closer}` is expected before `{found}`"),
    };
    SyntaxError::new(message, span)
}

fn explain_missing_operator(
    text: &str,
    before: Span,
    (_, span): Token,
    outermost: bool,
) -> SyntaxError {
    let (previous, found) = (&text[before.range()], &text[span.range()]);
    let starts_line = text[before.end as usize..span.start as usize].contains('\n');
    let message = match found {
        _ if starts_line && outermost => {
            return SyntaxError::new("a comma or a dot is missing after this", before);
        }
        "(" if previous.starts_with(|c: char| c.is_uppercase() || c == '_') => {
            let message = "a variable cannot take arguments: a name begins with a small letter";
            return SyntaxError::new(message, before);
        }
        "(" if previous.starts_with(char::is_alphabetic) => {
            "no space may stand between a name and its `(`".into()
        }
        "<=" | "=>" => format!("`{found}` is not an operator: the comparisons are `=<` and `>=`"),
        "!" if text[span.end as usize..].starts_with('=') => {
            "`!=` is not an operator: write `\\=` or `=\\=`".into()
        }
        _ if found.starts_with('.') => {
            "a dot ends a clause only before a space or a new line".into()
        }
        _ if found.len() > 40 => "an operator or a comma is missing before this".into(),
        _ => format!("an operator or a comma is missing before `{found}`"),
    };
    SyntaxError::new(message, span)
}
