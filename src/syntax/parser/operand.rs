//! What may stand where a term is expected.

use super::{Bracket, Expect, Parsed, Parser, Pending, clash};
use crate::syntax::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use crate::syntax::{
    Dialect, DoubleQuotes, Operator, Operators, Span, SyntaxError, TokenClass, literal,
};
use crate::term::{Atom, Symbol};

/// The priority of `=` and the comparisons.
const COMPARISON_PRIORITY: u16 = 700;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed {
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
        let number = literal::number(&self.text[span.range()], self.flags);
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
        let text = literal::unquote(token, self.flags)
            .map_err(|message| SyntaxError::new(message, span))?;
        let meaning = match self.flags.double_quotes {
            _ if token.starts_with('`') => DoubleQuotes::Codes,
            DoubleQuotes::String if self.flags.dialect == Dialect::Swi => {
                self.tree.leaf(Symbol::string(&text), span);
                return Ok(());
            }
            DoubleQuotes::String if self.is_in_grammar_body() => DoubleQuotes::Codes,
            DoubleQuotes::String => DoubleQuotes::Atom,
            plain => plain,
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

    fn is_in_grammar_body(&self) -> bool {
        let mut groups = self.outer_groups.iter().chain([&self.group]).rev();
        self.pending
            .first()
            .is_some_and(|neck| neck.name == Atom::GRAMMAR_NECK)
            && groups.all(|group| matches!(group.bracket, Bracket::Clause | Bracket::Round))
    }

    fn named_operand(&mut self, name: Atom, class: TokenClass, span: Span) -> Parsed {
        if self.opens_arguments(0, span) {
            self.advance();
            if self.flags.iso || !self.accept(")") {
                return Ok(self.open(Bracket::Arguments(name), span));
            }
            let (arity, len) = (0, 1);
            (self.tree).leaf(Symbol::Struct { name, arity, len }, span.to(self.previous));
            return Ok(Expect::Operator);
        }
        let is_sign = self.flags.dialect != Dialect::Swi || self.peek(0).1.start == span.end;
        if name == Atom::MINUS && is_sign && self.peek(0).0 == TokenClass::Number {
            self.advance();
            self.number(Some(span))?;
            return Ok(Expect::Operator);
        }
        if let Some(operator) = self.mode_declaration(name)
            && self.operand_follows(operator, true)?
        {
            return self.prefix(name, operator, true, span);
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

    /// `mode` begins a declaration even in the dialect where it is no operator.
    fn mode_declaration(&self, name: Atom) -> Option<Operator> {
        let begins_directive = matches!(
            self.pending[..],
            [Pending {
                name: Atom::NECK,
                arity: 1,
                ..
            }]
        );
        let is_meant =
            begins_directive && self.flags.dialect == Dialect::Swi && name.as_str() == "mode";
        (is_meant && self.outer_groups.is_empty()).then(|| Operators::standard().prefix(name))?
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
        let is_indicator = matches!(self.spelling(self.peek(1)), "/" | "//");
        Ok(!takes_left || is_prefix || is_indicator || self.opens_arguments(1, next.1))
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
            _ => (is_word && infix.is_some()) || binds_tightly || is_connective,
        })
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
            // `[:- - a]` could also be a difference.
            let could_be_infix = self
                .name(self.peek(0))?
                .and_then(|next| self.operators.infix(next))
                .is_some();
            let may_lead = name == Atom::NECK || self.flags.dialect == Dialect::Swi;
            let is_directive = waiting.is_none() && may_lead && !could_be_infix;
            if self.flags.iso || !(follows_infix || is_directive) || is_ambiguous || limit == 0 {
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
}
