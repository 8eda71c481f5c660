//! What a goal may do, through all the clauses that it reaches.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::program::{CallGraph, Effect, Logic, Program, Record, calls};
use crate::term::{Atom, Indicator, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conduct {
    pub effect: Effect,
    pub logic: Logic,
}

impl Conduct {
    const PURE: Conduct = Conduct::new(Effect::None, Logic::Logical);
    /// That of a part of a grammar rule that takes input.
    pub const PLACED: Conduct = Conduct::new(Effect::None, Logic::Sensitive);
    const UNKNOWN: Conduct = Conduct::new(Effect::Edits, Logic::Meta);

    const fn new(effect: Effect, logic: Logic) -> Conduct {
        Conduct { effect, logic }
    }

    fn or(self, other: Conduct) -> Conduct {
        Conduct::new(self.effect.max(other.effect), self.logic.max(other.logic))
    }

    /// Whether it has the same answers wherever it stands in a conjunction, errors aside.
    pub fn is_pure(self) -> bool {
        self.effect == Effect::None && self.logic <= Logic::Moded
    }
}

/// The rules of the user's program, and what follows from them alone.
pub struct Outline {
    pub rules: Program,
    pub graph: CallGraph,
    conducts: FxHashMap<Indicator, Conduct>,
}

impl Outline {
    pub fn new(machine: &Machine) -> Outline {
        let mut rules = Program::default();
        for id in machine.user_procedures() {
            let procedure = machine.procedure(id);
            let predicate = rules.declare(procedure.indicator);
            (predicate.dynamic, predicate.tabled) = (procedure.dynamic, procedure.tabled);
            predicate.clauses = machine.rules(id);
        }
        let graph = CallGraph::new(&rules);
        let components = graph.components().to_vec();
        let mut outline = Outline {
            rules,
            graph,
            conducts: FxHashMap::default(),
        };
        for component in components {
            let members = component.iter().filter_map(|&it| outline.rules.get(it));
            let bodies = members.flat_map(|it| &it.clauses).map(|it| it.body_term());
            let worst = bodies.fold(Conduct::PURE, |worst, it| worst.or(outline.conduct(it)));
            (outline.conducts).extend(component.into_iter().map(|member| (member, worst)));
        }
        outline
    }

    pub fn conduct(&self, goal: Term) -> Conduct {
        let commits = |symbol: &Symbol| {
            let name = symbol.indicator().map(|it| it.name);
            matches!(
                name,
                Some(Atom::CUT | Atom::NOT | Atom::ARROW | Atom::SOFT_ARROW)
            )
        };
        let control = match goal.symbols().iter().any(commits) {
            true => Conduct::new(Effect::None, Logic::Sensitive),
            false => Conduct::PURE,
        };
        calls(goal).into_iter().fold(control, |worst, call| {
            worst.or(match call.indicator {
                Some(own) if self.is_own(own) => self.of_predicate(own),
                called => called
                    .and_then(Record::of)
                    .map_or(Conduct::UNKNOWN, |record| {
                        Conduct::new(record.effect_of(call.goal), record.logic())
                    }),
            })
        })
    }

    pub fn of_predicate(&self, own: Indicator) -> Conduct {
        // Only the members of the component in hand have no entry.
        self.conducts.get(&own).copied().unwrap_or(Conduct::PURE)
    }

    pub fn is_own(&self, predicate: Indicator) -> bool {
        self.rules.get(predicate).is_some()
    }

    /// The user's predicates that a goal may lead to.
    pub fn reach(&self, goal: Term) -> FxHashSet<Indicator> {
        let (mut found, mut pending) = (FxHashSet::default(), calls(goal));
        while let Some(call) = pending.pop() {
            let Some(called) = call.indicator else {
                return self
                    .rules
                    .predicates()
                    .iter()
                    .map(|it| it.indicator)
                    .collect();
            };
            if let Some(own) = self.rules.get(called).filter(|_| found.insert(called)) {
                pending.extend(own.clauses.iter().flat_map(|it| calls(it.body_term())));
            }
        }
        found
    }
}
