//! The program's hooks that rewrite what is read: `term_expansion/2` and `goal_expansion/2`.

use super::{Load, Loaded};
use crate::interpreter::Run;
use crate::loops::Plan;
use crate::program::Clause;
use crate::syntax::{Dialect, Location};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term, atom};

impl Load<'_> {
    /// The flat names of the hooks that apply: the module's own, and then `user`'s.
    fn hooks(&mut self, name: Atom) -> Vec<Atom> {
        let (modules, hook) = (self.machine.modules(), Indicator::new(name, 2));
        let own = modules.resolve(modules.current(), hook);
        let mut hooks = Vec::new();
        for hook in [own].into_iter().chain((own != hook).then_some(hook)) {
            let procedure = self
                .machine
                .find_own(hook)
                .map(|id| self.machine.procedure(id));
            if let Some(location) = procedure
                .filter(|it| it.clause_count() > 0)
                .map(|it| it.first_location())
                && self.may_run(
                    &format!("what {name}/2 makes of the clauses"),
                    location.as_ref(),
                )
            {
                hooks.push(hook.name);
            }
        }
        hooks
    }

    /// The value of a variable after a goal's first solution.
    fn ask(
        &mut self,
        goal: FlatTerm,
        result: u32,
        location: Option<&Location>,
    ) -> Loaded<Option<FlatTerm>> {
        self.machine.link_again();
        let plan = Plan {
            directive: true,
            ..Run::plan_as_cured(self.machine)
        };
        let mut run = Run::begin(self.machine, &Clause::bare(goal), plan);
        let value = (run.advance(self.machine))
            .then(|| self.machine.snapshot(run.variables()[result as usize]).ok());
        let summary = run.end(self.machine);
        self.review(&summary, location)?;
        Ok(value.flatten().map(|it| it.term))
    }

    /// What `term_expansion/2` makes of a term, if it applies.
    pub(super) fn expansion(&mut self, written: &Clause) -> Loaded<Option<Vec<Clause>>> {
        for hook in self.hooks(atom!("term_expansion")) {
            let result = written.term.view().var_bound();
            let goal = FlatTerm::compound(hook, &[written.term.view(), var(result).view()]);
            if let Some(expanded) = self.ask(goal, result, written.location.as_ref())? {
                let (mut terms, tail) = expanded.view().list();
                terms.extend(Some(tail).filter(|tail| tail.as_atom() != Some(Atom::NIL)));
                return Ok(Some(
                    terms.into_iter().map(|it| placed(it, written)).collect(),
                ));
            }
        }
        Ok(None)
    }

    /// The clause after `goal_expansion/2`. Outside the dialect `swi` a goal that could be called as
    /// it stands is left alone.
    pub(super) fn with_goals_expanded(&mut self, clause: Clause) -> Loaded<Clause> {
        if clause.is_fact() || self.hooks(atom!("goal_expansion")).is_empty() {
            return Ok(clause);
        }
        let which = match self.machine.flags.dialect {
            Dialect::Swi => FlatTerm::atom(atom!("all")),
            Dialect::Lariat => FlatTerm::atom(atom!("undefined")),
        };
        let result = clause.term.view().var_bound();
        let goal = FlatTerm::compound(
            atom!("$expand_clause"),
            &[clause.term.view(), which.view(), var(result).view()],
        );
        let goal = FlatTerm::compound(
            Atom::COLON,
            &[FlatTerm::atom(Atom::LIBRARY).view(), goal.view()],
        );
        Ok(match self.ask(goal, result, clause.location.as_ref())? {
            Some(expanded) if expanded != clause.term => placed(expanded.view(), &clause),
            _ => clause,
        })
    }

    /// Loads what `term_expansion/2` makes of the end of the source.
    pub(super) fn expand_end(&mut self) -> Loaded {
        let end = FlatTerm::atom(atom!("end_of_file"));
        let terms = self
            .expansion(&Clause::bare(end.clone()))?
            .unwrap_or_default();
        terms
            .into_iter()
            .take_while(|term| term.term != end)
            .try_for_each(|term| self.item(term))
    }
}

fn var(number: u32) -> FlatTerm {
    FlatTerm::leaf(Symbol::Var(number))
}

fn placed(term: Term, original: &Clause) -> Clause {
    Clause {
        location: original.location.clone(),
        ..Clause::bare(term.canonical())
    }
}
