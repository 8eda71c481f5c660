//! Joining texts and finding their parts. Each generator leaves no choice point at its last solution.

use std::borrow::Cow;
use std::rc::Rc;

use crate::machine::{Builtin, Cell, Machine, Result, Type, View, builtins};
use crate::term::Atom;

/// The characters of a longer text are counted once, and not at each call.
const SHORT: usize = 64;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Whole is Front followed by Back. With only Whole known, it gives every split.
    generator "atom_concat(?Front, ?Back, ?Whole) is pure moded finite grounds iso" =>
        |m, a, state| concat(m, a, state, Machine::expect_name);
    /// As atom_concat/3, for any text.
    generator "string_concat(?Front, ?Back, ?Whole) is pure moded finite grounds" =>
        |m, a, state| concat(m, a, state, Machine::expect_string);
    /// Part is the Length characters of Atom that have Before characters before them and After after them.
    generator "sub_atom(+Atom, ?Before, ?Length, ?After, ?Part) is pure moded finite grounds iso" =>
        |m, a, state| part(m, a, state, Machine::expect_name);
    /// As sub_atom/5, for any text.
    generator "sub_string(+Text, ?Before, ?Length, ?After, ?Part) is pure moded finite grounds" =>
        |m, a, state| part(m, a, state, Machine::expect_string);
};

/// How an argument is taken as text.
type Reading = fn(&mut Machine, Cell) -> Result<Cow<'static, str>>;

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

fn concat(m: &mut Machine, args: &[Cell], state: Option<Cell>, read: Reading) -> Result<bool> {
    let (front, back) = (optional(m, args[0], read)?, optional(m, args[1], read)?);
    if let (Some(front), Some(back)) = (&front, &back) {
        m.hold(front.len() + back.len())?;
        return m.unify_text(args[2], &[&**front, back].concat());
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
            return Ok(m.unify_text(args[0], front)? && m.unify_text(args[1], back)?);
        }
    };
    rest.map_or(Ok(false), |rest| m.unify_text(open, rest))
}

/// A text whose characters can be reached by number.
#[derive(Clone, Default)]
struct Indexed {
    text: &'static str,
    /// Where each character begins, and the end. ASCII needs none.
    offsets: Option<Rc<[u32]>>,
}

impl Indexed {
    fn new(m: &mut Machine, text: Cow<'static, str>) -> Indexed {
        let text = match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => Atom::new(&text).as_str(),
        };
        let index = || {
            let starts = text
                .char_indices()
                .map(|(offset, _)| offset)
                .chain([text.len()]);
            let offsets = (!text.is_ascii()).then(|| starts.map(|offset| offset as u32).collect());
            Indexed { text, offsets }
        };
        if text.len() <= SHORT {
            return index();
        }
        let latest = m.state::<Indexed>();
        if !std::ptr::eq(latest.text, text) {
            *latest = index();
        }
        latest.clone()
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

    fn slice(&self, start: usize, length: usize) -> &'static str {
        &self.text[self.offset(start)..self.offset(start + length)]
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
                        .count(from + self.whole.text[from..].find(&**part)?);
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

fn part(m: &mut Machine, args: &[Cell], state: Option<Cell>, read: Reading) -> Result<bool> {
    let whole = read(m, args[0])?;
    let whole = Indexed::new(m, whole);
    if let View::Number(_) = m.view(args[4]) {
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
    let size = whole.count(whole.text.len());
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
    Ok(counted
        && (search.part.is_some() || m.unify_text(args[4], search.whole.slice(start, length))?))
}
