//! Whether the rest of a query keeps its answers when some predicates are tabled.
//!
//! A table serves every call of its predicate. It gives no answer until it is full, and then gives
//! them in another order. So a second call may have an endless table, and a cut may keep another answer.

use rustc_hash::FxHashMap;

use super::finite::has_finite_tables;
use crate::program::{CallGraph, Logic, Program, Record, calls};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term};

/// The callers are followed this deep.
const MAX_DEPTH: usize = 100;

/// `ancestors` are the goals from the query down to one whose tables are known to be finite.
pub fn tabling_keeps_answers(
    program: &Program,
    query: Term,
    ancestors: &[Term],
    tabled: &[Indicator],
) -> bool {
    let graph = CallGraph::new(program);
    let gate = ancestors
        .iter()
        .find(|&&goal| has_finite_tables(program, &graph, goal));
    let ways = |ends: &[Indicator]| {
        Ways {
            program,
            graph: &graph,
            ends,
            known: FxHashMap::default(),
        }
        .from(query, 0)
    };
    let is_always_finite = tabled.iter().all(|it| {
        let args: Vec<_> = (0..it.arity)
            .map(|var| FlatTerm::leaf(Symbol::Var(var)))
            .collect();
        let goal = FlatTerm::compound(
            it.name,
            &args.iter().map(FlatTerm::view).collect::<Vec<_>>(),
        );
        has_finite_tables(program, &graph, goal.view())
    });
    let ends: Vec<_> = gate
        .and_then(|it| it.indicator())
        .into_iter()
        .chain(tabled.iter().copied())
        .collect();
    ways(&ends).is_some_and(|ways| ways <= 1 || is_always_finite)
}

struct Ways<'a> {
    program: &'a Program,
    graph: &'a CallGraph,
    ends: &'a [Indicator],
    known: FxHashMap<Indicator, Option<u64>>,
}

impl Ways<'_> {
    /// In how many ways a body leads to one of the ends. `None` if a way may be cut short.
    fn from(&mut self, body: Term, depth: usize) -> Option<u64> {
        let (mut ways, mut commits) = (0_u64, false);
        for call in calls(body) {
            let callee = call.indicator.filter(|_| depth < MAX_DEPTH)?;
            ways = ways.saturating_add(self.through(callee, depth)?);
            commits |= self.program.get(callee).is_none() && takes_some(callee);
        }
        let mut symbols = body.symbols().iter().filter_map(Symbol::indicator);
        commits |= symbols.any(|it| it.name == Atom::CUT || it.name == Atom::ARROW);
        (ways == 0 || !commits).then_some(ways)
    }

    fn through(&mut self, callee: Indicator, depth: usize) -> Option<u64> {
        let Some(predicate) = self
            .program
            .get(callee)
            .filter(|_| !self.ends.contains(&callee))
        else {
            return Some(self.ends.contains(&callee).into());
        };
        if let Some(&known) = self.known.get(&callee) {
            return known;
        }
        self.known.insert(callee, Some(0));
        let mut rules = predicate.clauses.iter().filter(|it| !it.is_fact());
        let ways = rules.try_fold(0_u64, |sum, rule| {
            Some(sum.saturating_add(self.from(rule.body_term(), depth + 1)?))
        });
        // A recursion may call them in another mode in each round.
        let ways = ways.map(|it| it.saturating_mul(1 + u64::from(self.graph.is_recursive(callee))));
        self.known.insert(callee, ways);
        ways
    }
}

/// Whether a built-in may take only some of the answers of its goals.
fn takes_some(builtin: Indicator) -> bool {
    let takes_all = matches!(
        builtin.name.as_str(),
        "\\+"
            | "not"
            | "findall"
            | "forall"
            | "bagof"
            | "setof"
            | "aggregate_all"
            | "^"
            | "call"
            | "catch"
            | "phrase"
    );
    !takes_all
        && Record::of(builtin).is_some_and(|it| !it.goals.is_empty() && it.logic() > Logic::Moded)
}
