//! The code that chooses among a static predicate's clauses.
//!
//! It switches on the arguments that tell clauses apart, then on a comparison with which clauses
//! begin, and makes a choice point only if more than one clause is left.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::guards::{Guard, Source};
use crate::machine::cell::Tag;
use crate::machine::code::{Code, Entries};
use crate::machine::database::LIST_KEY;
use crate::machine::instr::{Address, FAIL, Instr, Reg};
use crate::machine::{Cell, Machine, ProcedureId};

/// The arguments that may be switched on.
const SWITCHED: usize = 8;
/// No further switch is made once this many instructions have been written.
const LARGEST: Address = 1 << 14;

struct Candidate {
    code: Address,
    keys: Vec<Option<Cell>>,
    guard: Option<Guard>,
}

/// What the switches so far have found in each argument.
#[derive(Clone, Copy, Default)]
struct Known {
    tested: [bool; SWITCHED],
    keys: [Option<Cell>; SWITCHED],
    depth: usize,
}

impl Known {
    fn with(mut self, arg: usize, key: Option<Cell>) -> Known {
        (self.tested[arg], self.keys[arg]) = (true, key);
        self.depth += 1;
        self
    }
}

struct Selector<'a> {
    code: &'a mut Code,
    procedure: ProcedureId,
    arity: usize,
    candidates: &'a [Candidate],
    chains: FxHashMap<Vec<usize>, Address>,
    start: Address,
}

/// The branches of a switch.
struct Cases {
    keyed: Vec<(Cell, Address)>,
    other: Address,
    unbound: Address,
}

impl Machine {
    #[inline(never)]
    pub(super) fn compile_selection(&mut self, procedure: ProcedureId) -> Entries {
        let arity = self.procedure(procedure).indicator.arity as usize;
        let positions: Vec<_> = self
            .procedure(procedure)
            .clauses
            .live()
            .map(|(position, _)| position)
            .collect();
        let mut candidates = Vec::new();
        for position in positions {
            let code = self.clause_code(procedure, position).unwrap_or(FAIL);
            let entry = &self.procedure(procedure).clauses.entries[position];
            let keys = (0..arity.min(SWITCHED))
                .map(|arg| entry.term.terms().key(entry.term.root(arg)))
                .collect();
            candidates.push(Candidate {
                code,
                keys,
                guard: entry.source.as_deref().and_then(Guard::of),
            });
        }
        let (all, start) = ((0..candidates.len()).collect::<Vec<_>>(), self.code.end());
        let chains = FxHashMap::default();
        Selector {
            code: &mut self.code,
            procedure,
            arity,
            candidates: &candidates,
            chains,
            start,
        }
        .entries(&all)
    }
}

impl Selector<'_> {
    fn entries(&mut self, all: &[usize]) -> Entries {
        if self.arity == 0 || self.keys(all, 0).is_empty() {
            return [self.select(all, Known::default()); 8];
        }
        let cases = self.cases(all, 0, Known::default());
        let mut entries = [cases.other; 8];
        entries[Tag::Ref as usize] = cases.unbound;
        let mut switch = None;
        for tag in [Tag::Struct, Tag::List, Tag::Boxed, Tag::Atom, Tag::Int] {
            let may_have = |key: Cell| match tag {
                Tag::Struct | Tag::Boxed => key.is(Tag::Functor) && key != LIST_KEY,
                Tag::List => key == LIST_KEY,
                _ => key.is(tag),
            };
            let keyed: Vec<_> = cases
                .keyed
                .iter()
                .filter(|&&(key, _)| may_have(key))
                .collect();
            entries[tag as usize] = match keyed[..] {
                [] => cases.other,
                // A clause tests its own key, so the tag alone may decide.
                [&(key, target)] if tag == Tag::List || cases.other == FAIL && !self.peeks(key) => {
                    target
                }
                _ => *switch.get_or_insert_with(|| self.switch(0, &cases)),
            };
        }
        entries
    }

    /// Whether the code for a key of the first argument may look inside it without a test.
    fn peeks(&self, key: Cell) -> bool {
        let guards = self
            .candidates
            .iter()
            .filter_map(|candidate| candidate.guard);
        key.is(Tag::Functor)
            && guards
                .flat_map(|guard| guard.operands)
                .any(|source| matches!(source, Source::Part(0, _)))
    }

    fn select(&mut self, clauses: &[usize], known: Known) -> Address {
        let has_room = known.depth < 3 && self.code.end() - self.start < LARGEST;
        let tells_apart = |&arg: &usize| match self.keys(clauses, arg)[..] {
            [] => false,
            [key] => {
                !key.is(Tag::Functor)
                    && clauses
                        .iter()
                        .any(|&clause| self.candidates[clause].keys[arg].is_none())
            }
            _ => true,
        };
        let arg = (0..self.arity.min(SWITCHED))
            .filter(|&arg| has_room && !known.tested[arg])
            .find(tells_apart);
        match arg {
            Some(arg) => {
                let cases = self.cases(clauses, arg, known);
                self.switch(arg, &cases)
            }
            None => self.guarded(clauses, known),
        }
    }

    /// The different keys that clauses have in an argument.
    fn keys(&self, clauses: &[usize], arg: usize) -> Vec<Cell> {
        let mut keys: Vec<_> = clauses
            .iter()
            .filter_map(|&clause| self.candidates[clause].keys[arg])
            .collect();
        keys.sort_by_key(|key| key.bits());
        keys.dedup();
        keys
    }

    fn cases(&mut self, clauses: &[usize], arg: usize, known: Known) -> Cases {
        let keys = self.keys(clauses, arg);
        let mut branch = |key: Option<Cell>| {
            let matches = |clause: &usize| {
                self.candidates[*clause].keys[arg].is_none_or(|own| Some(own) == key)
            };
            self.select(
                &clauses.iter().copied().filter(matches).collect::<Vec<_>>(),
                known.with(arg, key),
            )
        };
        let keyed = keys
            .into_iter()
            .map(|key| (key, branch(Some(key))))
            .collect();
        Cases {
            keyed,
            other: branch(None),
            unbound: self.select(clauses, known.with(arg, None)),
        }
    }

    fn switch(&mut self, arg: usize, cases: &Cases) -> Address {
        let (table, shift) = self.code.add_table(&cases.keyed, cases.other);
        self.code.push(Instr::Switch {
            reg: arg as Reg,
            shift,
            table,
            unbound: cases.unbound,
        })
    }

    /// Uses the first comparison among the clauses to leave out those that it would fail.
    fn guarded(&mut self, clauses: &[usize], known: Known) -> Address {
        let candidates = self.candidates;
        let guard = |clause: usize| {
            let reachable = |source: &Source| match *source {
                Source::Part(arg, _) => {
                    arg < SWITCHED
                        && known.keys[arg].is_some()
                        && known.keys[arg] == candidates[clause].keys[arg]
                }
                _ => true,
            };
            candidates[clause]
                .guard
                .filter(|guard| guard.operands.iter().all(reachable))
        };
        let Some(Guard { operands, .. }) = clauses
            .iter()
            .find_map(|&clause| guard(clause))
            .filter(|_| clauses.len() > 1)
        else {
            return self.chain(clauses);
        };
        let targets = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|order| {
            let mut left = Vec::new();
            for &clause in clauses {
                let guard = guard(clause).filter(|guard| guard.operands == operands);
                left.extend(
                    guard
                        .is_none_or(|guard| guard.holds(order))
                        .then_some(clause),
                );
                if guard.is_some_and(|guard| guard.decides(order)) {
                    break;
                }
            }
            self.chain(&left)
        });
        let (otherwise, start) = (self.chain(clauses), self.code.end());
        let [a, b] = [0, 1].map(|index| match operands[index] {
            Source::Arg(arg) => arg as Reg,
            Source::Constant(_) => 0,
            Source::Part(arg, part) => {
                let (to, offset) = (
                    (self.arity + index) as Reg,
                    part as u32 + u32::from(known.keys[arg] != Some(LIST_KEY)),
                );
                self.code.push(Instr::Peek {
                    to,
                    reg: arg as Reg,
                    offset,
                });
                to
            }
        });
        self.code.push(match operands[1] {
            Source::Constant(b) => Instr::OrderConst { a, b, targets },
            _ => Instr::Order { a, b, targets },
        });
        self.code.push(Instr::Jump { target: otherwise });
        start
    }

    /// Tries clauses in turn.
    fn chain(&mut self, clauses: &[usize]) -> Address {
        let code = |clause: usize| self.candidates[clause].code;
        let [first, middle @ .., last] = clauses else {
            return clauses.first().map_or(FAIL, |&only| code(only));
        };
        *self.chains.entry(clauses.to_vec()).or_insert_with(|| {
            let procedure = self.procedure;
            let start = self.code.push(Instr::Try {
                arity: self.arity as u8,
                clause: code(*first),
            });
            self.code
                .instrs
                .extend(middle.iter().map(|&clause| Instr::Retry {
                    procedure,
                    clause: code(clause),
                }));
            self.code.push(Instr::Trust {
                procedure,
                clause: code(*last),
            });
            start
        })
    }
}
