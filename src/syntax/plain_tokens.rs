//! A short cut past the grammar for the plainest tokens, which nearly all text is made of.
//!
//! It is several times as fast as the parser that pest makes. `grammar.pest` remains the definition:
//! whatever is in any doubt is left to it, and a property test holds the two together.

use super::tokens::{Token, TokenClass};

/// Appends tokens up to the end of a clause or of the text, or else gives the offset at which the
/// grammar must go on.
pub fn scan(text: &[u8], mut start: usize, tokens: &mut Vec<Token>) -> Option<usize> {
    loop {
        start = skip(text, start, is_space);
        if start == text.len() {
            return None;
        }
        let Some((class, end)) = token(text, start) else {
            return Some(start);
        };
        tokens.push((class, (start..end).into()));
        if class == TokenClass::End {
            return None;
        }
        start = end;
    }
}

#[inline]
fn token(text: &[u8], start: usize) -> Option<(TokenClass, usize)> {
    let at = |position: usize| text.get(position).copied().unwrap_or(b' ');
    let run = |class, belongs: fn(u8) -> bool| {
        let end = skip(text, start + 1, belongs);
        at(end).is_ascii().then_some((class, end))
    };
    match text[start] {
        b'(' | b')' | b',' | b'[' | b']' | b'{' | b'|' | b'}' => {
            Some((TokenClass::Punctuation, start + 1))
        }
        b'a'..=b'z' => run(TokenClass::Name, is_alphanumeric),
        b'A'..=b'Z' | b'_' => run(TokenClass::Variable, is_alphanumeric),
        b'0'..=b'9' => {
            let mut end = skip(text, start, |byte| byte.is_ascii_digit());
            if at(end) == b'.' && at(end + 1).is_ascii_digit() {
                end = skip(text, end + 1, |byte| byte.is_ascii_digit());
            }
            (!is_alphanumeric(at(end)) && at(end) != b'\'').then_some((TokenClass::Number, end))
        }
        b'!' | b';' => Some((TokenClass::Symbol, start + 1)),
        b'%' => Some((TokenClass::Comment, skip(text, start, |byte| byte != b'\n'))),
        b'.' if is_space(at(start + 1)) || at(start + 1) == b'%' => {
            Some((TokenClass::End, start + 1))
        }
        b'/' if at(start + 1) == b'*' => None,
        quote @ (b'\'' | b'"') => {
            let end = skip(text, start + 1, |byte| {
                byte != quote && byte != b'\\' && byte != b'\n'
            });
            (at(end) == quote && at(end + 1) != quote).then_some((TokenClass::Quoted, end + 1))
        }
        first if is_graphic(first) => run(TokenClass::Symbol, is_graphic),
        _ => None,
    }
}

#[inline]
fn skip(text: &[u8], mut position: usize, belongs: impl Fn(u8) -> bool) -> usize {
    while text.get(position).is_some_and(|&byte| belongs(byte)) {
        position += 1;
    }
    position
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_graphic(byte: u8) -> bool {
    matches!(byte, b'<'..=b'@' | b'-'..=b'/' | b':' | b'*' | b'+' | b'#' | b'$' | b'\\' | b'^' | b'~' | b'&')
}
