//! Giving the goals of a clause the flat names of what they mean in its module.
//!
//! A goal that is written out is renamed. One that is not yet known gets its module as a qualifier,
//! and the machine resolves it. Linking a clause again corrects it after the modules have changed.

use rustc_hash::FxHashMap;

use super::calls::{Called, given, parts};
use super::rewrite::Rewrite;
use super::{Clause, Modules, Record, Scope};
use crate::term::{Atom, Indicator, Term};

#[derive(Clone, Copy, Default)]
struct Edit {
    name: Option<Atom>,
    qualifier: Option<Atom>,
}

pub struct Linker<'a> {
    modules: &'a Modules,
    clause: &'a Clause,
    /// Whether a meta-predicate gets its goals with their module even where that makes no difference.
    always_qualifies: bool,
    /// The head's variables that arrive with a module.
    qualified: Vec<u32>,
    edits: FxHashMap<Option<usize>, Edit>,
}

impl<'a> Linker<'a> {
    pub fn new(modules: &'a Modules, clause: &'a Clause, always_qualifies: bool) -> Linker<'a> {
        Linker {
            modules,
            clause,
            always_qualifies,
            qualified: Vec::new(),
            edits: FxHashMap::default(),
        }
    }

    /// The clause as one of the predicate with this flat name, unless it is right as it is.
    pub fn clause(mut self, predicate: Indicator, module: Atom) -> Option<Clause> {
        let head = self.clause.head();
        self.rename(head, predicate.name);
        let declared = self.modules.meta_arguments(predicate).unwrap_or_default();
        let arguments = declared.iter().filter_map(|&it| head.args().nth(it));
        self.qualified = arguments.filter_map(Term::as_var).collect();
        self.walk(self.clause.body_term(), module);
        self.finish()
    }

    /// The same for a query or a directive.
    pub fn goal(mut self) -> Option<Clause> {
        self.walk(self.clause.term.view(), self.modules.context(self.clause));
        self.finish()
    }

    fn walk(&mut self, body: Term<'a>, module: Atom) {
        let mut pending: Vec<(Called, _)> = vec![((body, Some(0)), module)];
        while let Some(((goal, added), module)) = pending.pop() {
            let inner: Vec<Called> = match (goal.split(Atom::COLON), parts(goal, added)) {
                (Some([qualifier, inner]), _) => {
                    let named = qualifier
                        .as_atom()
                        .filter(|&it| Scope::of(it) == Scope::User);
                    let named = named.filter(|_| inner.as_var().is_none());
                    pending.extend(named.map(|module| ((inner, added), module)));
                    continue;
                }
                (_, Some(parts)) => parts,
                _ => self.call(goal, added.unwrap_or(2), module),
            };
            pending.extend(inner.into_iter().map(|called| (called, module)));
        }
    }

    /// Links one call, and returns the goals that it is given.
    fn call(&mut self, goal: Term<'a>, added: u32, module: Atom) -> Vec<Called<'a>> {
        let has_view = self.modules.has_own_view(module);
        let Some(flat) = self.resolve(goal, added, module) else {
            self.qualify(
                Some(goal).filter(|_| has_view && goal.as_var().is_some()),
                module,
            );
            return Vec::new();
        };
        if let Some(declared) = self.modules.meta_arguments(flat) {
            let is_needed = self.always_qualifies || self.modules.has_clashes();
            for &position in declared.iter().filter(|_| is_needed) {
                self.qualify(goal.args().nth(position), module);
            }
            return Vec::new();
        }
        let Some(record) = Record::of(flat) else {
            return Vec::new();
        };
        if let Some(subject) = goal
            .args()
            .next()
            .filter(|_| record.traits.names_predicates)
        {
            self.qualify(Some(subject).filter(|_| has_view), module);
            // The analyses read which predicate is changed off the text.
            let (qualifiers, plain) = subject.spine(Atom::COLON);
            let module = qualifiers.last().map_or(Some(module), |it| it.as_atom());
            let head = plain.split(Atom::NECK).map_or(plain, |[head, _]| head);
            module
                .into_iter()
                .for_each(|module| _ = self.resolve(head, 0, module));
        }
        let goals = record.goals.iter();
        (goals
            .flat_map(|&(position, usage)| given(goal, added, position, usage))
            .flatten())
        .collect()
    }

    /// Gives a goal its flat name, and returns that.
    fn resolve(&mut self, goal: Term, added: u32, module: Atom) -> Option<Indicator> {
        let Indicator { name, arity } = goal.indicator()?;
        let written = self.modules.written(Indicator::new(name, arity + added));
        let flat = self.modules.resolve(module, written);
        self.rename(goal, flat.name);
        Some(flat)
    }

    fn rename(&mut self, goal: Term, name: Atom) {
        if goal.indicator().is_some_and(|it| it.name != name) {
            self.edit(goal).name = Some(name);
        }
    }

    fn qualify(&mut self, term: Option<Term>, module: Atom) {
        let has_module = |term: &Term| {
            let is_passed_on = term.as_var().is_some_and(|it| self.qualified.contains(&it));
            is_passed_on || term.split::<2>(Atom::COLON).is_some()
        };
        if let Some(term) = term.filter(|term| !has_module(term)) {
            self.edit(term).qualifier = Some(module);
        }
    }

    fn edit(&mut self, part: Term) -> &mut Edit {
        let position = self.clause.term.view().position_of(part);
        self.edits.entry(position).or_default()
    }

    fn finish(self) -> Option<Clause> {
        let whole = self.clause.term.view();
        if self.edits.is_empty() || whole.is_cyclic() {
            return None;
        }
        let mut out = Rewrite::new(self.clause);
        for (position, part) in (0..whole.size()).map(|it| (it, whole.at(it))) {
            let edit = self.edits.get(&Some(position)).copied().unwrap_or_default();
            if let Some(module) = edit.qualifier {
                out.open(Atom::COLON, 2, part);
                out.open(module, 0, part);
            }
            match edit.name {
                Some(name) => out.open(name, part.args().count() as u32, part),
                None => out.symbol(part),
            }
        }
        Some(out.finish(|var| self.clause.var_name(var)))
    }
}
