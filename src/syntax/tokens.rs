//! Cutting text into tokens, a clause at a time.

use pest::Parser;

use super::{Dialect, Span, plain_tokens};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub struct Grammar;
}
use grammar::{Grammar, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    /// An atom made of letters and digits.
    Name,
    /// An atom made of graphic characters, `!` or `;`.
    Symbol,
    Variable,
    Number,
    /// Text in single, double or back quotes.
    Quoted,
    /// A bracket, a comma or a bar.
    Punctuation,
    Comment,
    /// The dot that ends a clause.
    End,
    /// A quote or a comment that is never closed, or a character that begins no token.
    Invalid,
}

pub type Token = (TokenClass, Span);

/// Appends the tokens from `start` up to the end of one clause, or of the text.
pub fn scan_clause(text: &str, start: usize, dialect: Dialect, tokens: &mut Vec<Token>) {
    if let Some(rest) = plain_tokens::scan(text.as_bytes(), start, tokens) {
        scan_by_grammar(text, rest, dialect, tokens);
    }
}

fn scan_by_grammar(text: &str, start: usize, dialect: Dialect, tokens: &mut Vec<Token>) {
    let whole = match dialect {
        Dialect::Lariat => Rule::clause,
        Dialect::Swi => Rule::swi_clause,
    };
    let Ok(pairs) = Grammar::parse(whole, &text[start..]) else {
        return tokens.push((TokenClass::Invalid, (start..text.len()).into()));
    };
    let mut token_start = start;
    for boundary in pairs.tokens() {
        match boundary {
            pest::Token::Start { pos, .. } => token_start = start + pos.pos(),
            pest::Token::End { rule, .. } if rule == whole => {}
            pest::Token::End { rule, pos } => {
                let range = token_start..start + pos.pos();
                tokens.push((classify(rule, &text[range.clone()]), range.into()));
            }
        }
    }
}

fn classify(rule: Rule, token: &str) -> TokenClass {
    match (rule, token.chars().next().unwrap_or_default()) {
        (Rule::common, '(' | ')' | ',' | '[' | ']' | '{' | '|' | '}') => TokenClass::Punctuation,
        (Rule::common, '0'..='9') => TokenClass::Number,
        (Rule::common, first) if first == '_' || first.is_uppercase() => TokenClass::Variable,
        (Rule::common, _) => TokenClass::Name,
        (Rule::symbol, _) => TokenClass::Symbol,
        (Rule::quoted | Rule::long_quoted, _) => TokenClass::Quoted,
        (Rule::comment, _) => TokenClass::Comment,
        (Rule::end, _) => TokenClass::End,
        _ => TokenClass::Invalid,
    }
}

/// The offset just past the closing dot, if the last token is one.
pub fn end_of(tokens: &[Token]) -> Option<usize> {
    match tokens.last()? {
        (TokenClass::End, span) => Some(span.end as usize),
        _ => None,
    }
}

pub fn first_clause(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    scan_clause(text, 0, Dialect::Lariat, &mut tokens);
    tokens
}

/// The offset just past the dot that ends the first clause, if the text holds a whole one.
pub fn clause_end(text: &str) -> Option<usize> {
    end_of(&first_clause(text))
}

/// Whether the text holds nothing but layout and comments.
pub fn is_blank(text: &str) -> bool {
    first_clause(text)
        .iter()
        .all(|token| token.0 == TokenClass::Comment)
}

/// Every token of a text, which need be neither whole nor right.
pub fn highlight(text: &str) -> Vec<(TokenClass, Span)> {
    let (mut tokens, mut next) = (Vec::new(), Some(0));
    while let Some(start) = next {
        let known = tokens.len();
        scan_clause(text, start, Dialect::Lariat, &mut tokens);
        next = end_of(&tokens[known..]);
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn the_short_cut_agrees_with_the_grammar() {
        const PIECES: &[&str] = &[
            " ", "\n", "\t", ".", ". ", "a", "Z", "_", "0", "12", "1.5", "e", "x", "Inf", "'",
            "\"", "`", "\\", "%", "/", "*", "+", "(", "]", "|", ",", "!", ";", "é", "→", "\u{a0}",
            "\x01",
        ];
        let mut random = Random::new(0);
        for _ in 0..20_000 {
            let text: String = (0..random.below(8)).map(|_| random.pick(PIECES)).collect();
            for dialect in [Dialect::Lariat, Dialect::Swi] {
                let (mut quick, mut defined) = (Vec::new(), Vec::new());
                scan_clause(&text, 0, dialect, &mut quick);
                scan_by_grammar(&text, 0, dialect, &mut defined);
                assert_eq!(quick, defined, "{text:?}");
            }
        }
    }
}
