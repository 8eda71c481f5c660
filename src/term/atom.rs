//! Interned names. The table is shared by the whole process and never shrinks.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An interned name. `Ord` follows the order of creation; compare [`Atom::as_str`] for the alphabet.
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
    LESS "<" GREATER ">" ERROR "error" VAR "$VAR" AT_SITE "$at" SYSTEM "system"
}

/// Chunk `k` holds `2^(k + FIRST_CHUNK_BITS)` names, so a name never moves and reading takes no lock.
const FIRST_CHUNK_BITS: u32 = 10;
type Chunk = Box<[OnceLock<&'static str>]>;
static NAMES: [OnceLock<Chunk>; 23] = [const { OnceLock::new() }; 23];

#[derive(Default)]
struct Interner {
    atoms: HashTable<Atom>,
    bytes: usize,
}

static INTERNER: LazyLock<Mutex<Interner>> = LazyLock::new(|| {
    let mut interner = Interner::default();
    for text in CONSTANTS {
        interner.intern(text);
    }
    Mutex::new(interner)
});

impl Interner {
    fn intern(&mut self, text: &str) -> Atom {
        let hash = FxBuildHasher.hash_one(text);
        if let Some(&atom) = self.atoms.find(hash, |atom| atom.as_str() == text) {
            return atom;
        }
        let atom = Atom(self.atoms.len() as u32);
        atom.slot().get_or_init(|| Box::leak(text.into()));
        self.bytes += text.len() + 2 * size_of::<OnceLock<&str>>();
        self.atoms
            .insert_unique(hash, atom, |atom| FxBuildHasher.hash_one(atom.as_str()));
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        let mut interner = INTERNER.lock().unwrap_or_else(PoisonError::into_inner);
        interner.intern(text)
    }

    pub fn as_str(self) -> &'static str {
        match CONSTANTS.get(self.0 as usize) {
            Some(text) => text,
            None => self.slot().get().copied().unwrap_or_default(),
        }
    }

    /// The memory that all atoms take.
    pub fn table_bytes() -> usize {
        let interner = INTERNER.lock().unwrap_or_else(PoisonError::into_inner);
        interner.bytes
    }

    pub const fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`Atom::index`].
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    fn slot(self) -> &'static OnceLock<&'static str> {
        let position = self.0 as usize + (1 << FIRST_CHUNK_BITS);
        let size = 1 << position.ilog2();
        let chunk = &NAMES[(position.ilog2() - FIRST_CHUNK_BITS) as usize];
        &chunk.get_or_init(|| (0..size).map(|_| OnceLock::new()).collect())[position - size]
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
