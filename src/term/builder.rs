//! Writing a flat term symbol by symbol.

use smallvec::SmallVec;

use super::{Atom, FlatTerm, Symbol, Term};

/// Takes the symbols of a term in pre-order. A compound term closes itself with its last argument.
pub struct Builder {
    symbols: Vec<Symbol>,
    /// Each unfinished compound term: its position, and how many arguments it still lacks.
    open: SmallVec<[(u32, u32); 16]>,
}

impl Builder {
    pub fn new() -> Builder {
        Builder {
            // Most terms are small, and growing costs more than building.
            symbols: Vec::with_capacity(16),
            open: SmallVec::new(),
        }
    }

    /// The position that the next symbol will take.
    pub fn position(&self) -> usize {
        self.symbols.len()
    }

    /// Whether the compound term at this position still lacks an argument.
    pub fn is_open(&self, position: usize) -> bool {
        matches!(self.symbols[position], Symbol::Struct { len: 0, .. })
    }

    /// Begins a compound term, or writes an atom if the arity is zero.
    pub fn open(&mut self, name: Atom, arity: u32) {
        if arity == 0 {
            return self.leaf(Symbol::Atom(name));
        }
        self.open.push((self.symbols.len() as u32, arity));
        let len = 0;
        self.symbols.push(Symbol::Struct { name, arity, len });
    }

    /// Writes `name()`, the compound term that has no arguments.
    pub fn empty_compound(&mut self, name: Atom) {
        let (arity, len) = (0, 1);
        self.leaf(Symbol::Struct { name, arity, len });
    }

    /// Writes any symbol that has no arguments.
    pub fn leaf(&mut self, symbol: Symbol) {
        self.symbols.push(symbol);
        self.close();
    }

    /// Writes a symbol of another term. Any arguments must follow.
    pub fn symbol(&mut self, symbol: &Symbol) {
        match *symbol {
            Symbol::Struct {
                name,
                arity: arity @ 1..,
                ..
            } => self.open(name, arity),
            _ => self.leaf(symbol.clone()),
        }
    }

    /// Writes a whole term. Its variables keep their numbers.
    pub fn term(&mut self, term: Term) {
        self.symbols.extend_from_slice(term.symbols());
        self.close();
    }

    pub fn finish(self) -> FlatTerm {
        debug_assert!(self.open.is_empty() && !self.symbols.is_empty());
        FlatTerm(self.symbols.into())
    }

    fn close(&mut self) {
        let end = self.symbols.len() as u32;
        while let Some((start, lacking)) = self.open.last_mut() {
            *lacking -= 1;
            if *lacking > 0 {
                return;
            }
            if let Symbol::Struct { len, .. } = &mut self.symbols[*start as usize] {
                *len = end - *start;
            }
            self.open.pop();
        }
    }
}
