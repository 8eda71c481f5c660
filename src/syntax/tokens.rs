//! Cutting text into tokens, a clause at a time.

use pest::Parser;

use super::Span;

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
pub fn scan_clause(text: &str, start: usize, tokens: &mut Vec<Token>) {
    let Ok(pairs) = Grammar::parse(Rule::clause, &text[start..]) else {
        return tokens.push((TokenClass::Invalid, (start..text.len()).into()));
    };
    tokens.extend(pairs.map(|pair| {
        let class = match pair.as_rule() {
            Rule::name => TokenClass::Name,
            Rule::symbol => TokenClass::Symbol,
            Rule::variable => TokenClass::Variable,
            Rule::number => TokenClass::Number,
            Rule::quoted => TokenClass::Quoted,
            Rule::punctuation => TokenClass::Punctuation,
            Rule::comment => TokenClass::Comment,
            Rule::end => TokenClass::End,
            _ => TokenClass::Invalid,
        };
        let span = pair.as_span();
        (class, Span::from(start + span.start()..start + span.end()))
    }));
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
    scan_clause(text, 0, &mut tokens);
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
        scan_clause(text, start, &mut tokens);
        next = end_of(&tokens[known..]);
    }
    tokens
}
