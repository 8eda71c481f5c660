//! The code that chooses among the clauses of a predicate that is static or has settled.
//!
//! It switches on the arguments that tell clauses apart, then on a comparison with which clauses
//! begin, and makes a choice point only if more than one clause is left.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::guards::{Found, Guard, Known, SWITCHED, Source, tag_of};
use crate::arrange::Arrange;
use crate::machine::cell::Tag;
use crate::machine::code::{Code, Entries};
use crate::machine::database::LIST_KEY;
use crate::machine::instr::{Address, FAIL, Instr, Reg};
use crate::machine::{Cell, Machine, ProcedureId};

/// The switches on the way to a clause.
const DEEPEST: usize = 3;
/// No further switch is made once this many instructions have been written.
const LARGEST: Address = 1 << 14;

/// A clause's code, and what is known of it.
type Candidate<'a> = (Address, &'a Guard);

struct Selector<'a> {
    code: &'a mut Code,
    procedure: ProcedureId,
    arity: usize,
    chains: FxHashMap<Vec<Address>, Address>,
    start: Address,
}

impl Machine {
    #[inline(never)]
    pub(super) fn compile_selection(&mut self, procedure: ProcedureId, notes: bool) -> Entries {
        let arity = self.procedure(procedure).indicator.arity as usize;
        let positions: Vec<_> = self
            .procedure(procedure)
            .clauses
            .live()
            .map(|(position, _)| position)
            .collect();
        let (mut codes, mut guards) = (Vec::new(), Vec::new());
        for position in positions {
            let mut clause = self.compile_entry(procedure, position);
            if notes {
                let id = self.procedure(procedure).clauses.entries[position].born;
                clause = self.code.push(Instr::Note { clause, id });
            }
            codes.push(clause);
            let entry = &self.procedure(procedure).clauses.entries[position];
            let keys =
                (0..arity.min(SWITCHED)).map(|arg| entry.term.terms().key(entry.term.root(arg)));
            guards.push(Guard::new(
                keys.collect(),
                entry.source.as_deref(),
                &self.inlined,
                self.flags.dialect,
            ));
        }
        let (start, chains) = (self.code.end(), FxHashMap::default());
        let all: Vec<_> = codes.into_iter().zip(&guards).collect();
        Selector {
            code: &mut self.code,
            procedure,
            arity,
            chains,
            start,
        }
        .entries(&all)
    }
}

fn with(mut known: Known, arg: usize, found: Found) -> Known {
    known.args[arg] = found;
    known
}

fn ordered(mut known: Known, operands: [Source; 2], order: Ordering) -> Known {
    known.order = Some((operands, order));
    known
}

/// The clauses that may be tried.
fn remaining<'a>(clauses: &[Candidate<'a>], known: &Known) -> Vec<Candidate<'a>> {
    let end = clauses
        .iter()
        .position(|(_, guard)| guard.is_final(known))
        .map_or(clauses.len(), |last| last + 1);
    clauses[..end]
        .iter()
        .copied()
        .filter(|(_, guard)| guard.may_succeed(known))
        .collect()
}

/// The different keys that clauses have in an argument.
fn keys(clauses: &[Candidate], arg: usize) -> Vec<Cell> {
    let mut keys: Vec<_> = clauses
        .iter()
        .filter_map(|(_, guard)| guard.keys[arg])
        .collect();
    keys.arrange_by_key(|key| key.bits());
    keys.dedup();
    keys
}

impl Selector<'_> {
    /// A call has already branched on the tag of its first argument.
    fn entries(&mut self, all: &[Candidate]) -> Entries {
        let nothing = Known::default();
        if self.arity == 0 {
            return [self.select(all, nothing); 8];
        }
        let (keys, mut entries) = (keys(all, 0), [FAIL; 8]);
        let unbound = self.select(all, with(nothing, 0, Found::Unbound));
        entries[Tag::Ref as usize] = unbound;
        for tag in [Tag::Struct, Tag::List, Tag::Boxed, Tag::Atom, Tag::Int] {
            let keys: Vec<_> = keys
                .iter()
                .copied()
                .filter(|&key| tag_of(key) == tag)
                .collect();
            let (other, only) = (
                with(nothing, 0, Found::Other(Some(tag))),
                keys.first().map(|&key| with(nothing, 0, Found::Key(key))),
            );
            let peeks = |known: &Known| {
                all.iter()
                    .any(|(_, guard)| guard.operands(known) != guard.operands(&nothing))
            };
            entries[tag as usize] = match only {
                None => self.select(all, other),
                Some(known) if tag == Tag::List => self.select(all, known),
                // Each clause tests the key itself, so nothing is lost by assuming it.
                Some(known)
                    if keys.len() == 1 && remaining(all, &other).is_empty() && !peeks(&known) =>
                {
                    self.select(all, known)
                }
                Some(_) => self.switch(all, 0, &keys, other, unbound),
            };
        }
        entries
    }

    fn select(&mut self, clauses: &[Candidate], known: Known) -> Address {
        let clauses = &remaining(clauses, &known);
        let depth = known
            .args
            .iter()
            .filter(|&&found| found != Found::Untested)
            .count();
        let has_room =
            clauses.len() > 1 && depth < DEEPEST && self.code.end() - self.start < LARGEST;
        let tells_apart = |&arg: &usize| match keys(clauses, arg)[..] {
            [] => false,
            [key] => clauses.iter().any(|(_, guard)| {
                guard.tests_type(arg) || guard.keys[arg].is_none() && !key.is(Tag::Functor)
            }),
            _ => true,
        };
        let mut untested = (0..self.arity.min(SWITCHED))
            .filter(|&arg| has_room && known.args[arg] == Found::Untested);
        let Some(arg) = untested.find(tells_apart) else {
            return self.compare(clauses, known);
        };
        let unbound = self.select(clauses, with(known, arg, Found::Unbound));
        self.switch(
            clauses,
            arg,
            &keys(clauses, arg),
            with(known, arg, Found::Other(None)),
            unbound,
        )
    }

    fn switch(
        &mut self,
        clauses: &[Candidate],
        arg: usize,
        keys: &[Cell],
        other: Known,
        unbound: Address,
    ) -> Address {
        let cases: Vec<_> = keys
            .iter()
            .map(|&key| (key, self.select(clauses, with(other, arg, Found::Key(key)))))
            .collect();
        let default = self.select(clauses, other);
        let (table, shift) = self.code.add_table(&cases, default);
        self.code.push(Instr::Switch {
            reg: arg as Reg,
            shift,
            table,
            unbound,
        })
    }

    /// Uses the first comparison among the clauses to leave out those that it would fail.
    fn compare(&mut self, clauses: &[Candidate], known: Known) -> Address {
        let otherwise = self.chain(clauses);
        let Some(operands) = clauses
            .iter()
            .find_map(|(_, guard)| guard.operands(&known))
            .filter(|_| clauses.len() > 1)
        else {
            return otherwise;
        };
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let targets =
            orders.map(|order| self.chain(&remaining(clauses, &ordered(known, operands, order))));
        let start = self.code.end();
        let [a, b] = [0, 1].map(|index| match operands[index] {
            Source::Arg(arg) => arg as Reg,
            Source::Constant(_) => 0,
            Source::Part(arg, part) => {
                let (to, offset) = (
                    (self.arity + index) as Reg,
                    part as u32 + u32::from(known.args[arg] != Found::Key(LIST_KEY)),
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
    fn chain(&mut self, clauses: &[Candidate]) -> Address {
        let codes: Vec<_> = clauses.iter().map(|&(code, _)| code).collect();
        let &[first, ref middle @ .., last] = &codes[..] else {
            return codes.first().copied().unwrap_or(FAIL);
        };
        *self.chains.entry(codes.clone()).or_insert_with(|| {
            let procedure = self.procedure;
            let start = self.code.push(Instr::Try {
                arity: self.arity as u8,
                clause: first,
            });
            self.code.instrs.extend(
                middle
                    .iter()
                    .map(|&clause| Instr::Retry { procedure, clause }),
            );
            self.code.push(Instr::Trust {
                procedure,
                clause: last,
            });
            start
        })
    }
}
