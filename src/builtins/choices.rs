//! Arguments that are chosen from a few: options going in, and solutions coming out.

use crate::machine::{Cell, Domain, Machine, Result, View};

/// An element `name(Value)` of a list of options.
#[derive(Clone, Copy)]
pub struct Setting {
    pub name: &'static str,
    pub value: Cell,
    whole: Cell,
    domain: Domain,
}

impl Setting {
    pub fn list(m: &mut Machine, list: Cell, domain: Domain) -> Result<Vec<Setting>> {
        let items = m.expect_list(list)?;
        if items.iter().any(|&item| m.terms().is_var(item)) {
            return Err(m.instantiation_error());
        }
        let setting = |whole| match m.view(whole) {
            View::Compound(name, &[value]) => Ok(Setting {
                name: name.as_str(),
                value: m.deref(value),
                whole,
                domain,
            }),
            _ => Err(m.domain_error(domain, whole)),
        };
        items.into_iter().map(setting).collect()
    }

    pub fn reject<T>(self, m: &mut Machine) -> Result<T> {
        Err(m.domain_error(self.domain, self.whole))
    }

    /// For an option that has no meaning here. SWI-Prolog has many, and passes over those it lacks.
    pub fn unknown(self, m: &mut Machine) -> Result<()> {
        if m.is_swi() { Ok(()) } else { self.reject(m) }
    }

    /// What `meaning` makes of the value.
    pub fn read<T>(
        self,
        m: &mut Machine,
        meaning: impl FnOnce(&Machine, Cell) -> Option<T>,
    ) -> Result<T> {
        match meaning(m, self.value) {
            Some(value) => Ok(value),
            None if m.terms().is_var(self.value) => Err(m.instantiation_error()),
            None => self.reject(m),
        }
    }

    /// The meaning of a value that is one of these words.
    pub fn choose<T: Copy>(self, m: &mut Machine, words: &[(&str, T)]) -> Result<T> {
        self.read(m, |m, value| meaning(m, words, value))
    }

    pub fn boolean(self, m: &mut Machine) -> Result<bool> {
        self.choose(m, &[("true", true), ("false", false)])
    }
}

/// What an atom means, if it is one of these words.
pub fn meaning<T: Copy>(m: &Machine, words: &[(&str, T)], term: Cell) -> Option<T> {
    let given = m.terms().as_atom(term)?.as_str();
    Some(words.iter().find(|(word, _)| *word == given)?.1)
}

/// The body of a generator that unifies its arguments with each of the `rows` in turn.
pub fn each_row(
    m: &mut Machine,
    args: &[Cell],
    state: Option<Cell>,
    rows: impl FnOnce(&mut Machine) -> Result<Vec<Vec<Cell>>>,
) -> Result<bool> {
    let pattern = m.new_list(args.iter().copied());
    let remaining = match state {
        Some(remaining) => remaining,
        None => {
            let mut rows: Vec<Cell> = rows(m)?.into_iter().map(|row| m.new_list(row)).collect();
            rows.retain(|&row| m.unifiable(pattern, row));
            m.new_list(rows)
        }
    };
    let &[row, rest] = m.terms().args(remaining) else {
        return Ok(false);
    };
    if m.deref(rest) != Cell::NIL {
        m.retry_with(rest);
    }
    Ok(m.unify(pattern, row))
}
