//! Small queries of a mode, with inputs of the types that the clauses expect.
//!
//! Two places have one type if a variable stands in both, and a type has every symbol that is written
//! in one of its places.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::analysis::Query;
use crate::analysis::builtins::comparison;
use crate::analysis::constraints::plain_name;
use crate::analysis::example::substitute;
use crate::analysis::nontermination::check::Harmless;
use crate::analysis::nontermination::search::tuples;
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term};

/// The most values of a type that are tried.
const MAX_VALUES: usize = 16;
const MAX_DEPTH: usize = 20;
const NUMBERS: [i64; 5] = [0, 1, 2, 3, -1];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// Of a goal or a term.
    Argument(Indicator, usize),
    /// In the clause with this number. The query has the number 0.
    Variable(usize, u32),
    Number,
}

struct Types {
    places: FxHashMap<Place, usize>,
    sets: UnionFind<usize>,
    symbols: Vec<(usize, Symbol)>,
}

/// The smaller ones come first.
pub fn queries<'a>(harmless: &Harmless, query: &'a Query) -> impl Iterator<Item = FlatTerm> + 'a {
    let mut types = Types {
        places: FxHashMap::default(),
        sets: UnionFind::new_empty(),
        symbols: Vec::new(),
    };
    let numbers = types.place(Place::Number);
    types
        .symbols
        .extend(NUMBERS.map(|it| (numbers, Symbol::Int(it))));
    types.note_goal(query.goal.view(), 0);
    for (clause, number) in harmless.reached.iter().flat_map(|it| it.1).zip(1..) {
        let goals = clause.body().map(|it| it.goals()).unwrap_or_default();
        for goal in [clause.head()].into_iter().chain(goals) {
            types.note_goal(goal, number);
        }
    }
    let values = |&var: &u32| {
        let place = types.place(Place::Variable(0, var));
        (0..MAX_VALUES)
            .map_while(|rank| types.value(place, rank, MAX_DEPTH))
            .collect()
    };
    let values: Vec<Vec<FlatTerm>> = query.inputs.iter().map(values).collect();
    tuples(values.iter().map(Vec::len).collect()).map(move |tuple| {
        let place = |var| query.inputs.iter().position(|&it| it == var);
        let goal = substitute(query.goal.view(), |var| {
            place(var).map(|it| values[it][tuple[it]].view())
        });
        goal.view().canonical()
    })
}

impl Types {
    fn place(&mut self, place: Place) -> usize {
        *self
            .places
            .entry(place)
            .or_insert_with(|| self.sets.new_set())
    }

    fn note_goal(&mut self, goal: Term, clause: usize) {
        let (place, sides) = match goal.indicator().map(Indicator::parts) {
            Some(("=" | "\\=" | "==" | "\\==" | "dif", 2)) => {
                (self.sets.new_set(), goal.args().collect())
            }
            Some((name, 2))
                if name == "is" || comparison(plain_name(name).unwrap_or(name)).is_some() =>
            {
                let parts = (0..goal.size()).map(|it| goal.at(it));
                let operands = parts.filter(|it| it.as_var().is_some() || it.as_int().is_some());
                (self.place(Place::Number), operands.collect())
            }
            _ => (self.sets.new_set(), vec![goal]),
        };
        let mut pending: Vec<(usize, Term)> = sides.into_iter().map(|it| (place, it)).collect();
        while let Some((place, term)) = pending.pop() {
            match *term.root() {
                Symbol::Var(var) => {
                    let variable = self.place(Place::Variable(clause, var));
                    self.sets.union(place, variable);
                }
                // A comparison may need the next number.
                Symbol::Int(number) if self.sets.equiv(place, 0) => {
                    let near = [0, 1, -1].map(|it| Symbol::Int(number.saturating_add(it)));
                    self.symbols.extend(near.map(|it| (place, it)));
                }
                ref symbol => self.symbols.push((place, symbol.clone())),
            }
            for (functor, (arg, number)) in term
                .indicator()
                .into_iter()
                .cycle()
                .zip(term.args().zip(0..))
            {
                pending.push((self.place(Place::Argument(functor, number)), arg));
            }
        }
    }

    /// The type's constants come first, and then its functors in turn, around ever later values.
    fn value(&self, place: usize, rank: usize, depth: usize) -> Option<FlatTerm> {
        let (mut constants, mut functors) = (Vec::new(), Vec::<&Symbol>::new());
        for (_, symbol) in self
            .symbols
            .iter()
            .filter(|it| self.sets.equiv(it.0, place))
        {
            let known = if symbol.extent() == 1 {
                &mut constants
            } else {
                &mut functors
            };
            if known.len() < MAX_VALUES && !known.iter().any(|it| it.same_label(symbol)) {
                known.push(symbol);
            }
        }
        let parts = |functor: Indicator| {
            (0..functor.arity as usize).map(move |it| self.places[&Place::Argument(functor, it)])
        };
        let inner = |functor| parts(functor).rposition(|it| self.sets.equiv(it, place));
        let functors: Vec<Indicator> = functors.iter().filter_map(|it| it.indicator()).collect();
        let is_list = functors.contains(&Indicator::new(Atom::DOT, 2));
        let base = if is_list {
            Symbol::Atom(Atom::NIL)
        } else {
            Symbol::Int(0)
        };
        if constants.is_empty() && (depth == 0 || functors.iter().all(|&it| inner(it).is_some())) {
            constants.push(&base);
        }
        let Some(rank) = rank.checked_sub(constants.len()) else {
            return Some(FlatTerm::leaf(constants[rank].clone()));
        };
        let (functor, rank) = (
            functors[rank.checked_rem(functors.len())?],
            rank / functors.len(),
        );
        let (inner, arity) = (inner(functor), functor.arity as usize);
        let mut args = Vec::new();
        for (number, part) in parts(functor).enumerate() {
            let wanted = match inner {
                Some(inner) => {
                    if number == inner {
                        rank
                    } else {
                        0
                    }
                }
                None => (rank + arity - 1 - number) / arity,
            };
            let depth = depth.checked_sub(if inner == Some(number) {
                1
            } else {
                4.min(depth).max(1)
            })?;
            args.push(
                self.value(part, wanted, depth)
                    .or_else(|| self.value(part, 0, 0))?,
            );
        }
        let args: Vec<Term> = args.iter().map(FlatTerm::view).collect();
        Some(FlatTerm::compound(functor.name, &args))
    }
}
