//! From the tokens of a clause to its term (ISO/IEC 13211-1, section 6.3), by shifting and
//! reducing on explicit stacks.
//!
//! Unless the flag `iso` is set, three things that the standard refuses are read, since programs
//! are full of them: an infix operator above priority 999 in an argument, an operator as a plain
//! operand where nothing else can be meant, and `X = \+ a`.

mod messages;
mod operand;

use smallvec::SmallVec;

use super::operators::ARGUMENT_PRIORITY;
use super::tokens::{Token, TokenClass};
use super::tree::Tree;
use super::{Operator, Operators, ReadFlags, Span, SyntaxError, literal};
use crate::term::{Atom, Symbol};
use messages::{clash, explain_missing_operator, explain_wrong_closer, is_dict_syntax};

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
    pending: SmallVec<[Pending; 8]>,
    group: Group,
    outer_groups: SmallVec<[Group; 8]>,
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
            pending: SmallVec::new(),
            group,
            outer_groups: SmallVec::new(),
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

    #[inline(always)]
    fn spelling(&self, (class, span): Token) -> &'a str {
        if class == TokenClass::End {
            "."
        } else {
            &self.text[span.range()]
        }
    }

    #[inline(always)]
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
    #[inline(always)]
    fn name(&self, token: Token) -> Parsed<Option<Atom>> {
        let text = self.spelling(token);
        Ok(match token.0 {
            TokenClass::Name | TokenClass::Symbol => Some(Atom::new(text)),
            TokenClass::Quoted if text.starts_with('\'') => {
                let name = literal::unquote(text, self.flags);
                Some(Atom::new(
                    &name.map_err(|message| SyntaxError::new(message, token.1))?,
                ))
            }
            _ => None,
        })
    }

    fn ends_term(&self, token: Token) -> bool {
        token.0 == TokenClass::End || matches!(self.spelling(token), ")" | "]" | "}" | "," | "|")
    }

    /// The innermost operator that waits for an operand inside the current brackets.
    fn waiting(&self) -> Option<Pending> {
        self.pending[self.group.pending..].last().copied()
    }

    fn operator(&mut self) -> Parsed {
        let before = self.previous;
        let token @ (_, span) = self.advance();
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
            if let Some(operator) = self.operators.infix(name).or_else(|| self.rule_neck(name)) {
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
        if is_dict_syntax(self.text, before, span, self.flags.dialect) {
            return Err(SyntaxError::new(SyntaxError::NO_DICTS, before.to(span)));
        }
        Err(explain_missing_operator(
            self.text,
            before,
            span,
            self.group.bracket == Bracket::Clause,
        ))
    }

    /// `=>` joins a head and a body even where it is no operator, and so is not written as one.
    fn rule_neck(&self, name: Atom) -> Option<Operator> {
        let is_neck = name.as_str() == "=>" && self.group.bracket == Bracket::Clause;
        (is_neck && !self.flags.iso).then(|| Operators::standard().infix(Atom::NECK))?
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
                let name = self.flags.dialect.functor_name(name, arity);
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
