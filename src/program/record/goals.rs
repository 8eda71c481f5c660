//! How a predicate calls the goals that it is given.

use crate::term::{Atom, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalUse {
    /// With this many arguments added.
    Closure(u32),
    /// As a goal, without any `Variables^` before it.
    Existential,
    GrammarBody,
    /// With those later arguments that the parameters in the argument before it do not take.
    Lambda,
    /// With the elements of the next argument added.
    Applied,
    /// It is a list, and the text before it says which elements are goals: see [`formatted_goals`].
    Formatted,
}

impl GoalUse {
    pub(super) fn named(word: &str) -> Option<GoalUse> {
        Some(match word {
            "^" => GoalUse::Existential,
            "//" => GoalUse::GrammarBody,
            ">>" => GoalUse::Lambda,
            "list" => GoalUse::Applied,
            "~" => GoalUse::Formatted,
            count => GoalUse::Closure(count.parse().ok()?),
        })
    }
}

/// The goals that `format` calls for the directive `~@`, unless the terms do not tell.
pub fn formatted_goals<'a>(text: Term, arguments: Option<Term<'a>>) -> Option<Vec<Term<'a>>> {
    if arguments.is_some_and(|it| it.as_atom() == Some(Atom::NIL)) {
        return Some(Vec::new());
    }
    let (text, mut positions, mut taken) = (spelled(text)?, Vec::new(), 0);
    let mut rest = text.chars();
    while rest.any(|character| character == '~') {
        let letter = match rest.find(|character| !character.is_ascii_digit()) {
            Some('*') => {
                taken += 1;
                rest.next()
            }
            Some('`') => rest.nth(1),
            letter => letter,
        };
        positions.extend((letter == Some('@')).then_some(taken));
        taken += match letter {
            None | Some('t' | '|' | '+' | 'n' | 'N' | '~') => 0,
            Some('W') => 2,
            Some(_) => 1,
        };
    }
    if positions.is_empty() {
        return Some(Vec::new());
    }
    let items = match arguments?.list() {
        (_, tail) if tail.as_var().is_some() => return None,
        (items, tail) if tail.as_atom() == Some(Atom::NIL) => items,
        _ => vec![arguments?],
    };
    let goals = positions.into_iter().filter_map(|it| items.get(it));
    Some(goals.copied().collect())
}

/// The text of an atom, a string, or a complete list of codes or characters.
fn spelled(text: Term) -> Option<String> {
    let character = |item: Term| match *item.root() {
        Symbol::Int(code) => char::from_u32(code.try_into().ok()?),
        Symbol::Atom(name) => name.as_str().parse().ok(),
        _ => None,
    };
    if let Symbol::Str(string) = text.root() {
        return Some(string.to_string());
    }
    let (items, tail) = text.list();
    match tail.as_atom()? {
        Atom::NIL => items.into_iter().map(character).collect(),
        name => items.is_empty().then(|| name.as_str().into()),
    }
}
