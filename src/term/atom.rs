//! Interned names. The table is shared by the whole process and never shrinks.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An interned name. `Ord` follows the order of creation; see [`Atom::alphabetical`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

/// The atom for a string literal, interned once for each place of use.
macro_rules! atom {
    ($text:literal) => {{
        static ATOM: std::sync::LazyLock<$crate::term::Atom> =
            std::sync::LazyLock::new(|| $crate::term::Atom::new($text));
        *ATOM
    }};
}
pub(crate) use atom;

/// Declares the atoms that are constants, so that patterns can name them.
macro_rules! constants {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Constant { $($name),* }
        const CONSTANTS: &[&str] = &[$($text),*];
        impl Atom { $(pub const $name: Atom = Atom(Constant::$name as u32);)* }
    };
}

constants! {
    NIL "[]" DOT "." CURLY "{}" COMMA "," SEMICOLON ";" BAR "|" ARROW "->" SOFT_ARROW "*->"
    NECK ":-" GRAMMAR_NECK "-->" NOT "\\+" CUT "!" TRUE "true" FAIL "fail" FALSE "false"
    CALL "call" COLON ":" EQUALS "=" MINUS "-" PLUS "+"  SLASH "/" IS "is"
    LESS "<" GREATER ">" ERROR "error" VAR "$VAR" SYSTEM "system" USER "user"
    // No text is interned as one of these, so no program can spell them.
    AT_SITE "$at" ATTRIBUTED "$attributed" FRAME "$frame" LIBRARY "system"
}

/// Chunk `k` holds `2^(k + FIRST_CHUNK_BITS)` names, so a name never moves and reading takes no lock.
const FIRST_CHUNK_BITS: u32 = 10;
type Chunk = Box<[OnceLock<&'static str>]>;
static NAMES: [OnceLock<Chunk>; 23] = [const { OnceLock::new() }; 23];

/// Each atom with its hash, so that the table grows without reading the names.
#[derive(Default)]
struct Interner {
    table: HashTable<(Atom, u32)>,
    count: u32,
}

static INTERNER: LazyLock<Mutex<Interner>> = LazyLock::new(|| {
    let mut interner = Interner::default();
    let (spelled, private) = CONSTANTS.split_at(Atom::AT_SITE.0 as usize);
    spelled
        .iter()
        .for_each(|text| _ = interner.intern(text, hash(text)));
    private.iter().for_each(|text| _ = interner.add(text));
    Mutex::new(interner)
});
static BYTES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The atom last interned with each of some hashes, which spares most look-ups the lock.
    static RECENT: [Cell<Atom>; 1024] = const { [const { Cell::new(Atom::NIL) }; 1024] };
}

fn hash(text: &str) -> u32 {
    FxBuildHasher.hash_one(text) as u32
}

impl Interner {
    fn intern(&mut self, text: &str, hash: u32) -> Atom {
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_it = |&(atom, own): &(Atom, u32)| own == hash && atom.as_str() == text;
        if let Some(&(atom, _)) = self.table.find(widen(hash), is_it) {
            return atom;
        }
        let atom = self.add(text);
        (self.table).insert_unique(widen(hash), (atom, hash), |&(_, hash)| widen(hash));
        atom
    }

    fn add(&mut self, text: &str) -> Atom {
        let atom = Atom(self.count);
        self.count += 1;
        let (chunk, offset) = atom.place();
        let size = 1_usize << (chunk as u32 + FIRST_CHUNK_BITS);
        let names = NAMES[chunk].get_or_init(|| (0..size).map(|_| OnceLock::new()).collect());
        names[offset].get_or_init(|| Box::leak(text.into()));
        BYTES.fetch_add(text.len() + 2 * size_of::<OnceLock<&str>>(), Relaxed);
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        let hash = hash(text);
        RECENT.with(|recent| {
            let recent = &recent[hash as usize % recent.len()];
            if recent.get().as_str() != text {
                let mut interner = INTERNER.lock().unwrap_or_else(PoisonError::into_inner);
                recent.set(interner.intern(text, hash));
            }
            recent.get()
        })
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        let (chunk, offset) = self.place();
        let name = NAMES[chunk].get().and_then(|names| names[offset].get());
        // A constant can be used before anything has been interned.
        name.copied().unwrap_or_else(|| CONSTANTS[self.0 as usize])
    }

    /// The order of the names.
    #[inline]
    pub fn alphabetical(self, other: Atom) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        // Most names differ early, so a loop beats a call of `memcmp`.
        self.as_str().bytes().cmp(other.as_str().bytes())
    }

    /// The memory that all atoms take.
    pub fn table_bytes() -> usize {
        BYTES.load(Relaxed)
    }

    pub const fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`Atom::index`].
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    /// Its chunk, and its offset there.
    #[inline]
    fn place(self) -> (usize, usize) {
        let position = self.0 as usize + (1 << FIRST_CHUNK_BITS);
        let bits = position.ilog2();
        ((bits - FIRST_CHUNK_BITS) as usize, position - (1 << bits))
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// A name and an arity: what identifies a predicate or a functor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Indicator {
    pub name: Atom,
    pub arity: u32,
}

impl Indicator {
    pub const fn new(name: Atom, arity: u32) -> Indicator {
        Indicator { name, arity }
    }

    /// The parts in a form that a `match` can test against literals.
    pub fn parts(self) -> (&'static str, u32) {
        (self.name.as_str(), self.arity)
    }
}

/// `name/arity`, without quotes.
impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}
