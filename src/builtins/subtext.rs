//! Joining texts and finding their parts. Each generator leaves no choice point at its last solution.

use std::borrow::Cow;
use std::rc::Rc;

use crate::machine::{Builtin, Cell, Machine, Result, Type, View, builtins};

/// The characters of a longer text are counted once, and not at each call.
const SHORT: usize = 64;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Whole is Front followed by Back. With only Whole known, it gives every split.
    generator "atom_concat(?Front, ?Back, ?Whole) is pure moded finite grounds iso" =>
        |m, a, state| concat(m, a, state, ATOMS);
    /// As atom_concat/3, for any text.
    generator "string_concat(?Front, ?Back, ?Whole) is pure moded finite grounds" =>
        |m, a, state| concat(m, a, state, STRINGS);
    /// Part is the Length characters of Atom that have Before characters before them and After after them.
    generator "sub_atom(+Atom, ?Before, ?Length, ?After, ?Part) is pure moded finite grounds iso" =>
        |m, a, state| part(m, a, state, ATOMS);
    /// As sub_atom/5, for any text.
    generator "sub_string(+Text, ?Before, ?Length, ?After, ?Part) is pure moded finite grounds" =>
        |m, a, state| part(m, a, state, STRINGS);
};

/// How an argument is taken as text.
type Reading = fn(&mut Machine, Cell) -> Result<Cow<'static, str>>;

/// That, and how a result is given.
type Kind = (Reading, fn(&mut Machine, Cell, &str) -> Result<bool>);

const ATOMS: Kind = (Machine::expect_name, Machine::unify_text);
const STRINGS: Kind = (Machine::expect_string, Machine::unify_string);

fn optional<T>(
    m: &mut Machine,
    term: Cell,
    read: impl FnOnce(&mut Machine, Cell) -> Result<T>,
) -> Result<Option<T>> {
    if m.terms().is_var(term) {
        Ok(None)
    } else {
        read(m, term).map(Some)
    }
}

fn resumed(m: &Machine, state: Option<Cell>) -> usize {
    state.and_then(|state| m.terms().as_int(state)).unwrap_or(0) as usize
}

fn concat(m: &mut Machine, args: &[Cell], state: Option<Cell>, (read, give): Kind) -> Result<bool> {
    let (front, back) = (optional(m, args[0], read)?, optional(m, args[1], read)?);
    if let (Some(front), Some(back)) = (&front, &back) {
        m.hold(front.len() + back.len())?;
        return give(m, args[2], &[&**front, back].concat());
    }
    let whole = read(m, args[2])?;
    let (open, rest) = match (front, back) {
        (Some(front), _) => (args[1], whole.strip_prefix(&*front)),
        (_, Some(back)) => (args[0], whole.strip_suffix(&*back)),
        _ => {
            let (front, back) = whole.split_at(resumed(m, state));
            if let Some(next) = back.chars().next() {
                m.retry_with(Cell::small((front.len() + next.len_utf8()) as i64));
            }
            return Ok(give(m, args[0], front)? && give(m, args[1], back)?);
        }
    };
    rest.map_or(Ok(false), |rest| give(m, open, rest))
}

/// A text whose characters can be reached by number.
#[derive(Clone)]
pub struct Indexed {
    characters: Characters,
    /// Where each character begins, and the end. ASCII needs none.
    offsets: Option<Rc<[u32]>>,
}

#[derive(Clone)]
enum Characters {
    Name(&'static str),
    Decoded(Rc<str>),
}

/// The last long atom or string that was indexed, by its cells.
type Latest = Option<Rc<(Vec<Cell>, Indexed)>>;

impl Indexed {
    pub fn of(m: &mut Machine, term: Cell, read: Reading) -> Result<Indexed> {
        fn long<'a>(m: &'a Machine, term: &'a Cell) -> Option<&'a [Cell]> {
            match m.view(*term) {
                View::Atom(name) if name.as_str().len() > SHORT => Some(std::slice::from_ref(term)),
                View::Str(text) if size_of_val(text.cells()) > SHORT => Some(text.cells()),
                _ => None,
            }
        }
        if long(m, &term).is_none() {
            return read(m, term).map(Indexed::new);
        }
        let latest = m.state::<Latest>().clone();
        if let Some(latest) = latest.filter(|latest| long(m, &term) == Some(&latest.0)) {
            return Ok(latest.1.clone());
        }
        let indexed = Indexed::new(read(m, term)?);
        *m.state::<Latest>() =
            long(m, &term).map(|cells| Rc::new((cells.to_vec(), indexed.clone())));
        Ok(indexed)
    }

    fn new(text: Cow<'static, str>) -> Indexed {
        let starts = text
            .char_indices()
            .map(|(offset, _)| offset)
            .chain([text.len()]);
        let offsets = (!text.is_ascii()).then(|| starts.map(|offset| offset as u32).collect());
        let characters = match text {
            Cow::Borrowed(name) => Characters::Name(name),
            Cow::Owned(text) => Characters::Decoded(text.into()),
        };
        Indexed {
            characters,
            offsets,
        }
    }

    fn text(&self) -> &str {
        match &self.characters {
            Characters::Name(name) => name,
            Characters::Decoded(text) => text,
        }
    }

    fn offset(&self, character: usize) -> usize {
        self.offsets
            .as_ref()
            .map_or(character, |offsets| offsets[character] as usize)
    }

    /// The number of characters before a byte.
    fn count(&self, offset: usize) -> usize {
        self.offsets.as_ref().map_or(offset, |offsets| {
            offsets.partition_point(|&start| (start as usize) < offset)
        })
    }

    fn size(&self) -> usize {
        self.count(self.text().len())
    }

    fn slice(&self, start: usize, length: usize) -> &str {
        &self.text()[self.offset(start)..self.offset(start + length)]
    }

    pub fn character(&self, index: usize) -> Option<char> {
        (index < self.size()).then(|| self.slice(index, 1).chars().next())?
    }
}

/// What is known of the part that is sought.
struct Search {
    whole: Indexed,
    size: usize,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    part: Option<Cow<'static, str>>,
}

impl Search {
    /// The first start and length, from these on, that fit.
    fn first_from(&self, mut start: usize, mut length: usize) -> Option<(usize, usize)> {
        let last_start = self
            .size
            .checked_sub(self.length.unwrap_or(0))?
            .checked_sub(self.after.unwrap_or(0))?;
        let fixed_start = self
            .before
            .or(self.length.and(self.after).map(|_| last_start));
        loop {
            match (fixed_start, &self.part) {
                _ if start > last_start.min(fixed_start.unwrap_or(last_start)) => return None,
                (Some(fixed), _) if fixed > last_start => return None,
                (Some(fixed), _) => start = fixed,
                (None, Some(part)) => {
                    let from = self.whole.offset(start);
                    start = self
                        .whole
                        .count(from + self.whole.text()[from..].find(&**part)?);
                }
                (None, None) => {}
            }
            let room = self.size - start;
            let chosen = self
                .length
                .or(self.after.map(|after| room - after))
                .unwrap_or(length);
            let fits = (length..=room).contains(&chosen);
            if fits
                && self
                    .part
                    .as_ref()
                    .is_none_or(|part| self.whole.slice(start, chosen) == part)
            {
                return Some((start, chosen));
            }
            (start, length) = (start + 1, 0);
        }
    }
}

fn part(m: &mut Machine, args: &[Cell], state: Option<Cell>, (read, give): Kind) -> Result<bool> {
    let whole = Indexed::of(m, args[0], read)?;
    if matches!(m.view(args[4]), View::Number(_)) && !m.is_swi() {
        return Err(m.type_error(Type::Atom, args[4]));
    }
    let part = optional(m, args[4], read)?;
    // A negative count becomes one that nothing has.
    let count = |m: &mut Machine, term| Ok(m.expect_int(term)?.try_into().unwrap_or(usize::MAX));
    let (before, length, after) = (
        optional(m, args[1], count)?,
        optional(m, args[2], count)?,
        optional(m, args[3], count)?,
    );
    let length = part.as_ref().map(|part| part.chars().count()).or(length);
    let size = whole.size();
    let search = Search {
        whole,
        size,
        before,
        length,
        after,
        part,
    };
    let position = resumed(m, state);
    let Some((start, length)) = search.first_from(position / (size + 1), position % (size + 1))
    else {
        m.charge(size / 64);
        return Ok(false);
    };
    if let Some((next_start, next_length)) = search.first_from(start, length + 1) {
        m.retry_with(Cell::small((next_start * (size + 1) + next_length) as i64));
    }
    let counts = [start, length, size - start - length].map(|count| Cell::small(count as i64));
    let counted = (0..3).all(|index| m.unify(args[1 + index], counts[index]));
    Ok(counted && (search.part.is_some() || give(m, args[4], search.whole.slice(start, length))?))
}
