//! Classes of characters.

use super::choices::each_row;
use super::unit::Unit;
use crate::machine::{Builtin, Cell, Domain, Machine, Result, builtins};
use crate::term::{Atom, Indicator};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Char is of Type: alpha, alnum, digit, digit(Weight), space, upper, upper(Lower), lower, lower(Upper),
    /// punct, to_lower(Other) and the like.
    generator "char_type(?Char, ?Type) is pure sensitive finite grounds" =>
        |m, a, state| classify(m, a, state, Unit::Char);
    /// As char_type/2, for a character code.
    generator "code_type(?Code, ?Type) is pure sensitive finite grounds" =>
        |m, a, state| classify(m, a, state, Unit::Code);
};

enum Class {
    Plain(fn(char) -> bool),
    Weighted(u32),
    /// It relates a character to another.
    Paired(fn(char) -> Option<char>),
}
use Class::{Paired, Plain, Weighted};

const CLASSES: &[(&str, Class)] = &[
    ("digit", Plain(|c| c.is_ascii_digit())),
    ("digit", Weighted(10)),
    ("space", Plain(char::is_whitespace)),
    ("alpha", Plain(char::is_alphabetic)),
    ("alnum", Plain(char::is_alphanumeric)),
    ("csym", Plain(|c| c.is_alphanumeric() || c == '_')),
    ("csymf", Plain(|c| c.is_alphabetic() || c == '_')),
    ("white", Plain(|c| c == ' ' || c == '\t')),
    ("upper", Plain(char::is_uppercase)),
    ("lower", Plain(char::is_lowercase)),
    ("upper", Paired(|c| c.is_uppercase().then(|| lower(c)))),
    ("lower", Paired(|c| c.is_lowercase().then(|| upper(c)))),
    ("to_lower", Paired(|c| Some(upper(c)))),
    ("to_upper", Paired(|c| Some(lower(c)))),
    ("punct", Plain(|c| is_graphic(c) && !c.is_alphanumeric())),
    ("graph", Plain(is_graphic)),
    ("print", Plain(|c| !c.is_control())),
    ("cntrl", Plain(char::is_control)),
    ("ascii", Plain(|c| c.is_ascii())),
    ("xdigit", Weighted(16)),
    ("end_of_line", Plain(|c| c == '\n' || c == '\r')),
    ("newline", Plain(|c| c == '\n')),
    ("period", Plain(|c| ".?!".contains(c))),
    ("quote", Plain(|c| "'\"`".contains(c))),
    ("paren", Plain(|c| "()[]{}".contains(c))),
    ("decimal", Plain(|c| c.is_ascii_digit())),
    (
        "prolog_atom_start",
        Plain(|c| c.is_alphabetic() && !c.is_uppercase()),
    ),
    ("prolog_var_start", Plain(|c| c.is_uppercase() || c == '_')),
    (
        "prolog_identifier_continue",
        Plain(|c| c.is_alphanumeric() || c == '_'),
    ),
    ("prolog_symbol", Plain(|c| "#$&*+-./:<=>?@\\^~".contains(c))),
];

/// An unbound type ranges over this many classes.
const LISTED: usize = 25;

fn is_graphic(character: char) -> bool {
    !character.is_control() && !character.is_whitespace()
}

fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn upper(character: char) -> char {
    let mut upper = character.to_uppercase();
    upper
        .next()
        .filter(|_| upper.len() == 0)
        .unwrap_or(character)
}

impl Class {
    fn arity(&self) -> u32 {
        u32::from(!matches!(self, Plain(_)))
    }

    /// If the character is of this class, the argument that the class then has, if any.
    fn test(&self, character: char, unit: Unit) -> Option<Option<Cell>> {
        match self {
            Plain(test) => test(character).then_some(None),
            Weighted(radix) => Some(Some(Cell::small(character.to_digit(*radix)?.into()))),
            Paired(other) => Some(Some(unit.term(Some(other(character)?)))),
        }
    }
}

/// A character, given either as a character or as a code.
fn character(m: &Machine, term: Cell) -> Option<char> {
    let quoted = || {
        m.terms()
            .split(term, Atom::DOT)
            .filter(|&[_, tail]| m.deref(tail) == Cell::NIL)
            .map(|[only, _]| only)
    };
    let term = quoted().unwrap_or(term);
    Unit::Char
        .item(m, term)
        .or_else(|| Unit::Code.item(m, term))
        .or_else(|| m.terms().as_string(term)?.decode().parse().ok())
}

fn classify(m: &mut Machine, args: &[Cell], state: Option<Cell>, unit: Unit) -> Result<bool> {
    let (subject, wanted) = (args[0], m.terms().indicator(args[1]).map(Indicator::parts));
    if subject == unit.term(None) || wanted == Some(("end_of_file", 0)) {
        return Ok(m.unify(subject, unit.term(None)) && m.unify(args[1], Unit::Char.term(None)));
    }
    let known = character(m, subject);
    if known.is_none() && !m.terms().is_var(subject) {
        unit.expect_item(m, subject)?;
    }
    let named = CLASSES
        .iter()
        .position(|(name, class)| wanted == Some((name, class.arity())));
    let classes = match named {
        Some(index) => &CLASSES[index..=index],
        None if m.terms().is_var(args[1]) => &CLASSES[..LISTED],
        None => return Err(m.domain_error(Domain::CharType, args[1])),
    };
    let argument = m.terms().args(args[1]).first().copied();
    if let (Some(known), [(_, class)]) = (known, classes) {
        return Ok(class.test(known, unit).is_some_and(|found| {
            found
                .zip(argument)
                .is_none_or(|(found, given)| m.unify(found, given))
        }));
    }
    let named_character = argument.and_then(|argument| character(m, argument));
    match (wanted, named_character) {
        (Some(("to_lower", _)), Some(other)) => {
            return Ok(m.unify(subject, unit.term(Some(lower(other)))));
        }
        (Some(("to_upper", _)), Some(other)) => {
            return Ok(m.unify(subject, unit.term(Some(upper(other)))));
        }
        _ => {}
    }
    each_row(m, args, state, |m| {
        // An open character ranges over Latin-1, and over the cases of a character that the type names.
        let related = named_character
            .into_iter()
            .flat_map(|c| [lower(c), upper(c)]);
        let open = || {
            ('\0'..='\u{ff}')
                .chain(related.filter(|&c| c > '\u{ff}'))
                .collect()
        };
        let mut rows = Vec::new();
        for candidate in known.map_or_else(open, |known| vec![known]) {
            for (name, class) in classes {
                if let Some(found) = class.test(candidate, unit) {
                    let term = if known.is_some() {
                        subject
                    } else {
                        unit.term(Some(candidate))
                    };
                    rows.push(vec![
                        term,
                        m.new_compound(Atom::new(name), found.as_slice()),
                    ]);
                }
            }
        }
        Ok(rows)
    })
}
