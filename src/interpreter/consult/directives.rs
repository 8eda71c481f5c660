//! The goals that run while a source loads: directives and conditions.

use super::{Load, Loaded, read};
use crate::interpreter::files::Files;
use crate::interpreter::host::host;
use crate::interpreter::{Notice, Outcome, Run, Summary, cures};
use crate::loops::Plan;
use crate::machine::Abort;
use crate::program::declarations::deferred_goal;
use crate::program::{Clause, DEEPEST_FILE, Diagnostic, calls, resolve_file};
use crate::syntax::{Location, parse};
use crate::term::{Atom, Indicator, Term, atom};

impl Load<'_> {
    /// Obeys a directive of conditional compilation. False for any other.
    pub(super) fn conditional(&mut self, written: &Clause) -> Loaded<bool> {
        let Some(goal) = written.term.view().args().next() else {
            return Ok(false);
        };
        let Some((name @ ("if" | "elif"), 1) | (name @ ("else" | "endif"), 0)) =
            goal.indicator().map(Indicator::parts)
        else {
            return Ok(false);
        };
        let holds = match goal.args().next() {
            Some(test) => {
                self.conditionals.needs_test(name)
                    && self.may_run("the clauses under `:- if`", written.location.as_ref())
                    && self.prove(&written.part(test), true)?.answers > 0
            }
            None => true,
        };
        if !self.conditionals.obey(name, holds) {
            self.report(
                Diagnostic::error("directive", format!("`:- {name}` has no `:- if` before it"))
                    .at(written.location.clone()),
            );
        }
        Ok(true)
    }

    /// A script's `main` means `main(Arguments)` if only that is defined.
    pub(super) fn with_arguments(&self, goal: Clause) -> Clause {
        let is_defined = |arity| {
            let (modules, main) = (self.machine.modules(), Indicator::new(atom!("main"), arity));
            self.machine
                .find_own(modules.resolve(modules.current(), main))
                .is_some()
        };
        match parse("current_prolog_flag(argv, Arguments), main(Arguments)") {
            Ok(call)
                if goal.term.view().as_atom() == Some(atom!("main"))
                    && !is_defined(0)
                    && is_defined(1) =>
            {
                Clause {
                    location: goal.location,
                    ..Clause::bare(call)
                }
            }
            _ => goal,
        }
    }

    pub(super) fn directive(&mut self, goal: &Clause) -> Loaded {
        if self.needs_absent(goal) {
            return Ok(());
        }
        let args: Vec<_> = goal.term.view().args().collect();
        let word = |term: Term| term.as_atom().map(Atom::as_str);
        if let Some([file]) = goal.term.view().split(atom!("include")) {
            return self.include(word(file), goal.location.clone());
        }
        if self.dry().is_some() {
            return self.dry_directive(goal);
        }
        if let Some(deferred) = deferred_goal(goal.term.view()) {
            let is_main = args.get(1).and_then(|&when| word(when)) == Some("main");
            self.initializations.push((goal.part(deferred), is_main));
            return Ok(());
        }
        self.has_modes |= goal.term.view().split::<1>(atom!("mode")).is_some();
        self.require(goal, true).map(drop)
    }

    fn include(&mut self, name: Option<&str>, location: Option<Location>) -> Loaded {
        let files = self.machine.state::<Files>();
        let refusal = |message: String| Err(Diagnostic::error("file", message));
        let source = match name.map(|name| resolve_file(name, files.current())) {
            None => refusal("include/1 takes the name of a file".into()),
            Some(path) if files.is_open(&path) => {
                refusal(format!("{} includes itself", path.display()))
            }
            Some(_) if self.depth > DEEPEST_FILE => refusal("files are included too deeply".into()),
            Some(path) => read(self.machine, &path),
        };
        match source {
            Ok(source) => self.source(source)?,
            Err(error) => self.report(error.at(location)),
        }
        Ok(())
    }

    /// Runs a goal that ought to succeed.
    pub(super) fn require(&mut self, goal: &Clause, is_directive: bool) -> Loaded<Summary> {
        let summary = self.prove(goal, is_directive)?;
        if summary.answers == 0 && matches!(summary.outcome, Outcome::Exhausted) {
            self.report(
                Diagnostic::warning("directive", "this directive failed").at(goal.location.clone()),
            );
        }
        Ok(summary)
    }

    fn prove(&mut self, goal: &Clause, is_directive: bool) -> Loaded<Summary> {
        self.machine.link_again();
        let linked = self.machine.linked_goal(goal);
        let goal = linked.as_ref().unwrap_or(goal);
        let plan = self.plan(goal.term.view(), is_directive);
        let summary = Run::once(self.machine, goal, plan);
        self.review(&summary, goal.location.as_ref())
            .map(|()| summary)
    }

    fn plan(&mut self, goal: Term, directive: bool) -> Plan {
        let is_loading = self.machine.state::<Files>().current().is_some();
        if !directive && !is_loading && !self.machine.is_running() {
            return Run::plan(self.machine);
        }
        // A declaration must find the user's own program.
        let is_own = |predicate| self.machine.find_own(predicate).is_some();
        match calls(goal)
            .iter()
            .any(|call| call.indicator.is_none_or(is_own))
        {
            true => cures::apply_quietly(self.machine),
            false => cures::withdraw(self.machine),
        }
        Plan {
            directive,
            ..Run::plan_as_cured(self.machine)
        }
    }

    /// Tells the user if a goal went wrong.
    pub(super) fn review(&mut self, summary: &Summary, location: Option<&Location>) -> Loaded {
        let is_fine = match summary.outcome {
            Outcome::Halt(status) => return Err(Abort::Halt(status)),
            Outcome::Exhausted | Outcome::Enough => true,
            _ => false,
        };
        self.errors += usize::from(!is_fine);
        if (!is_fine || !summary.findings.loops.is_empty()) && self.errors <= self.shown {
            host(self.machine).notice(self.machine, Notice::Directive(summary, location));
        }
        match summary.outcome {
            Outcome::Interrupted => Err(Abort::Interrupted),
            _ => Ok(()),
        }
    }
}
