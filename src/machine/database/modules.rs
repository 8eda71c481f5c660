//! Keeping the procedures and their clauses in step with the program's modules.

use std::sync::Arc;

use super::{ProcedureId, Scope};
use crate::machine::{Cell, Machine, Result};
use crate::program::{Clause, Linker, Modules, Renaming, is_standard};
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator};

impl Machine {
    #[inline]
    pub fn modules(&self) -> &Modules {
        &self.database.modules
    }

    /// Call [`Machine::settle_modules`] after a change to what is visible.
    pub fn modules_mut(&mut self) -> &mut Modules {
        &mut self.database.modules
    }

    /// The flat name of a predicate that a module is about to define.
    pub fn define_in(&mut self, module: Atom, name: Indicator) -> Indicator {
        let module = if Scope::of(module) == Scope::Library {
            Atom::USER
        } else {
            module
        };
        if is_standard(name) || module == Atom::USER && self.modules().is_empty() {
            return name;
        }
        let mut flat = name;
        self.change_modules(|modules, is_defined| {
            let renamings;
            (flat, renamings) = modules.define(module, name, is_defined);
            renamings
        });
        flat
    }

    /// Gives every name to its due holder, after files have been unloaded or imported.
    pub fn settle_modules(&mut self) {
        self.change_modules(|modules, is_defined| modules.settle_all(is_defined));
        self.link_again();
    }

    fn change_modules(
        &mut self,
        change: impl FnOnce(&mut Modules, &dyn Fn(Indicator) -> bool) -> Vec<Renaming>,
    ) {
        let mut modules = std::mem::take(&mut self.database.modules);
        let renamings = change(&mut modules, &|flat| self.find_own(flat).is_some());
        self.database.modules = modules;
        for (old, new) in renamings {
            let Some(id) = self.find_own(old) else {
                continue;
            };
            // It keeps its number, so the code that is running still calls what it meant.
            let names = &mut self.database.names[Scope::User as usize];
            names.remove(&old);
            names.insert(new, id);
            let procedure = self.procedure_mut(id);
            (procedure.indicator, procedure.shown_as, procedure.fallback) = (new, new, None);
            self.link_clauses(id, |_| true);
            self.next_generation(id);
            self.forget_code();
        }
    }

    /// Corrects the clauses that use a name whose meaning may have changed.
    pub fn link_again(&mut self) {
        let changed = std::mem::take(&mut self.database.modules.changed);
        let has_clashes = self.modules().has_clashes();
        if changed.is_empty() {
            return;
        }
        // From the first clash on, goals that are variables need their module too.
        let is_first = std::mem::replace(&mut self.database.is_linked, has_clashes) != has_clashes;
        let modules = self.modules().clone();
        let is_affected = |clause: &Clause| {
            let mut names = clause.term.symbols().iter().filter_map(|it| it.indicator());
            is_first || names.any(|name| changed.contains(&modules.written(name).name))
        };
        for id in self.user_procedures().collect::<Vec<_>>() {
            if self.procedure(id).has_had_rules {
                self.link_clauses(id, is_affected);
            }
        }
    }

    fn link_clauses(&mut self, id: ProcedureId, is_affected: impl Fn(&Clause) -> bool) {
        let procedure = self.procedure(id);
        let linked = procedure.clauses.live().filter_map(|(position, entry)| {
            let source = entry.source.as_deref().filter(|it| is_affected(it))?;
            Some((position, self.linked(source, procedure.indicator)?))
        });
        for (position, clause) in linked.collect::<Vec<_>>() {
            let term = self.stored(&clause);
            let entry = &mut self.procedure_mut(id).clauses.entries[position];
            (entry.term, entry.source, entry.code) = (term, Some(Arc::new(clause)), None);
            self.code.interpreted.clear();
            self.next_generation(id);
        }
    }

    fn linker<'a>(&'a self, clause: &'a Clause) -> Option<Linker<'a>> {
        let always_qualifies = self.flags.dialect == Dialect::Swi;
        let is_needed =
            self.modules().has_clashes() || always_qualifies && !self.modules().is_empty();
        is_needed.then(|| Linker::new(self.modules(), clause, always_qualifies))
    }

    /// A clause of the predicate with this flat name as it is to be stored, if not as it was written.
    pub fn linked(&self, clause: &Clause, predicate: Indicator) -> Option<Clause> {
        (self.linker(clause)?).clause(predicate, self.modules().context(clause))
    }

    /// The same for a query or a directive.
    pub fn linked_goal(&self, goal: &Clause) -> Option<Clause> {
        self.linker(goal)?.goal()
    }

    /// The same for a rule that is asserted in a module, whose head has its flat name.
    pub(super) fn linked_rule(&mut self, rule: [Cell; 2], module: Atom) -> Result<[Cell; 2]> {
        let term = self.new_compound(Atom::NECK, &rule);
        let clause = Clause::bare(self.snapshot(term)?.term);
        let linker = self.linker(&clause);
        Ok(
            match linker.and_then(|it| it.clause(clause.indicator(), module)) {
                Some(linked) => {
                    let term = self.new_term(linked.term.view());
                    self.terms().split(term, Atom::NECK).unwrap_or(rule)
                }
                None => rule,
            },
        )
    }

    /// A head without its modules, under the flat name of what it means in the innermost of them.
    #[inline]
    pub fn resolve_head(&mut self, head: Cell, outer: Option<Atom>) -> Result<Cell> {
        let (head, module) = self.strip_module(head);
        let name = self.expect_callable(head)?;
        let flat = (module.or(outer)).map_or(name, |module| self.modules().resolve(module, name));
        if flat == name {
            return Ok(head);
        }
        let arguments = self.terms().args(head).to_vec();
        Ok(self.new_compound(flat.name, &arguments))
    }

    /// Gives the loaded arguments of a call that name goals or predicates the caller's module.
    #[cold]
    pub(in crate::machine) fn qualify_arguments(&mut self, called: Indicator, module: Atom) {
        for position in self.modules().sensitive_arguments(called) {
            if self.strip_module(self.x[position]).1.is_none() {
                self.x[position] =
                    self.new_compound(Atom::COLON, &[module.into(), self.x[position]]);
            }
        }
    }
}
