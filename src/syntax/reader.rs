//! Reading terms from text.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parser::Parser;
use super::tokens::{Token, TokenClass, end_of, is_blank, scan_clause};
use super::tree::Tree;
use super::{Operators, Source, Span, format_float, literal};
use crate::term::{Atom, FlatTerm, Number, atom};

/// What `"text"` is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    #[default]
    Codes,
    Chars,
    Atom,
    /// A string in the dialect `swi`. Otherwise an atom, but codes where it stands for the
    /// terminals of a grammar rule.
    String,
}

/// Whose conventions hold where the standard and SWI-Prolog differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Lariat,
    Swi,
}

impl Dialect {
    pub const NAMES: [(&str, Dialect); 2] = [("lariat", Dialect::Lariat), ("swi", Dialect::Swi)];

    /// The name of a list cell.
    pub fn list_name(self) -> Atom {
        match self {
            Dialect::Lariat => Atom::DOT,
            Dialect::Swi => atom!("[|]"),
        }
    }

    /// The name under which a compound term is kept, given the one that a program uses.
    #[inline]
    pub fn functor_name(self, name: Atom, arity: usize) -> Atom {
        match self {
            Dialect::Swi if arity == 2 && name == self.list_name() => Atom::DOT,
            _ => name,
        }
    }

    pub fn float(self, value: f64) -> String {
        match format_float(value) {
            text if self == Dialect::Swi && !text.contains("e-") => text.replace('e', "e+"),
            text => text,
        }
    }
}

impl DoubleQuotes {
    /// The values of the flag `double_quotes`.
    pub const NAMES: [(&str, DoubleQuotes); 4] = [
        ("codes", DoubleQuotes::Codes),
        ("chars", DoubleQuotes::Chars),
        ("atom", DoubleQuotes::Atom),
        ("string", DoubleQuotes::String),
    ];

    pub fn named(name: &str) -> Option<DoubleQuotes> {
        Some(Self::NAMES.iter().find(|(word, _)| *word == name)?.1)
    }
}

/// The Prolog flags that bear on reading.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadFlags {
    pub double_quotes: DoubleQuotes,
    pub dialect: Dialect,
    /// Refuse the extensions of the standard's syntax.
    pub iso: bool,
    /// The character conversions in force.
    pub conversions: FxHashMap<char, char>,
}

impl ReadFlags {
    /// Changes the dialect, and with it what `"text"` is read as.
    pub fn adopt(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.double_quotes = match dialect {
            Dialect::Lariat => DoubleQuotes::Codes,
            Dialect::Swi => DoubleQuotes::String,
        };
    }
}

#[derive(Clone, Debug)]
pub struct ReadTerm {
    /// Its variables are numbered by first occurrence.
    pub term: FlatTerm,
    /// The name of each variable; `_` has none.
    pub var_names: Box<[Option<Atom>]>,
    /// The named variables that occur once.
    pub singletons: Vec<u32>,
    /// The span of each symbol's subterm.
    pub spans: Box<[Span]>,
    /// The whole clause, with its dot.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
}

impl SyntaxError {
    pub const NO_DICTS: &str = "this is written for SWI-Prolog's dicts, which Lariat does not have";

    pub(super) fn new(message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError {
            message: message.into(),
            span,
        }
    }
}

/// Reads a source a clause at a time, since each clause may change how the next is read.
pub struct Reader {
    source: Arc<Source>,
    position: usize,
    tokens: Vec<Token>,
    tree: Tree,
}

impl Reader {
    pub fn new(source: Arc<Source>) -> Reader {
        let script_line = source
            .text
            .lines()
            .next()
            .filter(|line| line.starts_with("#!"));
        let position = script_line.map_or(0, str::len);
        Reader {
            source,
            position,
            tokens: Vec::new(),
            tree: Tree::default(),
        }
    }

    /// The next clause, or `None` at the end. After an error, reading goes on past the clause's dot.
    pub fn read(
        &mut self,
        operators: &Operators,
        flags: &ReadFlags,
    ) -> Option<Result<ReadTerm, SyntaxError>> {
        let text = &self.source.text;
        self.tokens.clear();
        scan_clause(text, self.position, flags.dialect, &mut self.tokens);
        self.tokens.retain(|token| token.0 != TokenClass::Comment);
        let end = end_of(&self.tokens);
        self.position = end.unwrap_or(text.len());
        let &(_, last) = self.tokens.last()?;
        let read = parse_tokens(text, &self.tokens, operators, flags, &mut self.tree);
        Some(read.and_then(|read| match end {
            Some(_) => Ok(read),
            None => Err(SyntaxError::new(
                "the last clause does not end with a dot",
                last,
            )),
        }))
    }

    /// A guess at the names of the predicates that the latest clause was meant for, though it did not
    /// parse. A missing dot joins several clauses.
    pub fn heads(&self, operators: &Operators) -> Vec<Atom> {
        let (text, mut heads) = (&self.source.text, Vec::new());
        let (mut depth, mut is_in_head) = (0, true);
        for (index, &(class, span)) in self.tokens.iter().enumerate() {
            let begins_clause = index == 0 || text[..span.start as usize].ends_with('\n');
            match &text[span.range()] {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                ":-" | "-->" | "?-" | "," => is_in_head &= depth != 0,
                name if matches!(
                    class,
                    TokenClass::Name | TokenClass::Symbol | TokenClass::Quoted
                ) =>
                {
                    let name = Atom::new(name.trim_matches('\''));
                    let is_infix = is_in_head && depth == 0 && operators.infix(name).is_some();
                    heads.extend((begins_clause || is_infix).then_some(name));
                }
                _ => {}
            }
        }
        heads
    }
}

/// The tokens of a text's first clause, which may lack its dot.
pub struct Scanned(Vec<Token>);

impl Scanned {
    pub fn new(text: &str, dialect: Dialect) -> Scanned {
        Scanned(significant_tokens(text, dialect))
    }

    /// The offset just past the dot.
    pub fn end(&self) -> Option<usize> {
        end_of(&self.0)
    }

    /// `text` must begin as the one that was scanned.
    pub fn read(
        &self,
        text: &str,
        operators: &Operators,
        flags: &ReadFlags,
    ) -> Result<ReadTerm, SyntaxError> {
        Tree::lend(|tree| parse_tokens(text, &self.0, operators, flags, tree))
    }
}

/// The one term that a text holds. The final dot may be left out.
pub fn read_term(
    text: &str,
    operators: &Operators,
    flags: &ReadFlags,
) -> Result<ReadTerm, SyntaxError> {
    let scanned = Scanned::new(text, flags.dialect);
    let read = scanned.read(text, operators, flags)?;
    match scanned.end() {
        Some(end) if !is_blank(&text[end..]) => {
            let rest = text.len() - text[end..].trim_start().len()..text.trim_end().len();
            Err(SyntaxError::new(
                "there is more text after the final dot",
                rest.into(),
            ))
        }
        _ => Ok(read),
    }
}

/// [`read_term`] with the standard operators and flags.
pub fn parse(text: &str) -> Result<FlatTerm, SyntaxError> {
    Ok(read_term(text, Operators::standard(), &ReadFlags::default())?.term)
}

/// A number as `number_codes/2` reads it: layout may come before it, and nothing after.
pub fn parse_number(text: &str) -> Result<Number, SyntaxError> {
    if let Ok(value) = text.parse() {
        return Ok(Number::Int(value));
    }
    let error = || SyntaxError::new("illegal_number", (0..text.len()).into());
    if text.starts_with(char::is_alphabetic) {
        return Err(error());
    }
    let tokens = significant_tokens(text, Dialect::Lariat);
    let (sign, unsigned) = match tokens[..] {
        [(TokenClass::Symbol, sign), (TokenClass::Number, first), ..] => {
            (&text[sign.range()], first)
        }
        [(TokenClass::Number, first), ..] => ("+", first),
        _ => return Err(error()),
    };
    let length = literal::exponent_length(&text[unsigned.range()], &text[unsigned.end as usize..]);
    if unsigned.end as usize + length != text.len() {
        return Err(error());
    }
    match (
        sign,
        literal::number(&text[unsigned.start as usize..], &ReadFlags::default()),
    ) {
        ("+", Ok(number)) => Ok(number),
        ("-", Ok(number)) => Ok(literal::negate(number)),
        _ => Err(error()),
    }
}

fn significant_tokens(text: &str, dialect: Dialect) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(64);
    scan_clause(text, 0, dialect, &mut tokens);
    tokens.retain(|token| token.0 != TokenClass::Comment);
    tokens
}

fn parse_tokens(
    text: &str,
    tokens: &[Token],
    operators: &Operators,
    flags: &ReadFlags,
    tree: &mut Tree,
) -> Result<ReadTerm, SyntaxError> {
    let ends = tokens.first().zip(tokens.last());
    let whole = ends.map_or(Span::default(), |(first, last)| first.1.to(last.1));
    if flags.conversions.is_empty() {
        Parser::new(text, tokens, operators, flags, tree).run()?;
        return Ok(tree.finish(whole));
    }
    // Conversion may move offsets, so every part is placed at the whole clause.
    let converted = convert(text, tokens, &flags.conversions);
    let parsed = Parser::new(
        &converted,
        &significant_tokens(&converted, flags.dialect),
        operators,
        flags,
        tree,
    )
    .run();
    parsed.map_err(|error| SyntaxError::new(error.message, whole))?;
    let mut read = tree.finish(whole);
    read.spans.fill(whole);
    Ok(read)
}

/// The text of a clause with its unquoted characters converted.
fn convert(text: &str, tokens: &[Token], conversions: &FxHashMap<char, char>) -> String {
    let (mut converted, mut end) = (String::new(), 0);
    for &(class, span) in tokens {
        let token = &text[span.range()];
        if span.start > end {
            converted.push(' ');
        }
        end = span.end;
        if class == TokenClass::Quoted || token.starts_with("0'") {
            converted.push_str(token);
        } else {
            converted.extend(token.chars().map(|c| *conversions.get(&c).unwrap_or(&c)));
        }
    }
    converted
}
