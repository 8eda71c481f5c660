//! Loading a program without running it, for `analyze` and `transform`.
//!
//! It is the same loader, on a machine of its own that cannot touch the world. Of a directive it
//! runs only the leading goals that declare something, and notes what the others might change.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::unrun::{Unrun, weigh};
use super::{Load, Loaded, consult_source};
use crate::builtins::io::Streams;
use crate::interpreter::files::Files;
use crate::interpreter::testing::test_goals;
use crate::interpreter::{Host, Notice, Summary, new_machine};
use crate::machine::Machine;
use crate::program::{Clause, Diagnostic, Directive, Program, Record, declarations::deferred_goal};
use crate::syntax::{Location, Operators, Source};
use crate::term::{Atom, Builder, Term};

/// Puts into words why a directive ended badly.
pub type Explain = fn(&Summary, &Machine) -> Option<Diagnostic>;

/// What is set aside. A machine that has one loads without running.
#[derive(Default)]
pub(super) struct Dry {
    /// Clauses for the standard's predicates. A run refuses them, but problems in termination define
    /// their own `=/2` and the like.
    pub standard: Vec<Arc<Clause>>,
    unrun: Vec<Unrun>,
    goals: Vec<Directive>,
    has_given_up: bool,
}

struct Log(RefCell<Vec<Diagnostic>>, Explain);

impl Host for Log {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        if !matches!(diagnostic.kind, "singleton" | "discontiguous") {
            self.0.borrow_mut().push(diagnostic);
        }
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        if let Notice::Directive(summary, location) = notice
            && let Some(reason) = self.1(summary, machine)
        {
            self.diagnostic(Diagnostic::error("directive", reason.message).at(location.cloned()));
        }
    }
}

/// The program in a source and in the files that it loads. After any error but one of the kind
/// `directive`, its clauses may not be those of a run.
pub fn read_program(
    source: Arc<Source>,
    explain: Explain,
) -> (Program, Operators, Vec<Diagnostic>) {
    let log = Rc::new(Log(RefCell::default(), explain));
    let machine = &mut new_machine(Streams::sandbox(), log.clone());
    *machine.state() = Some(Dry::default());
    if let Some(path) = &source.path {
        machine.state::<Files>().forget(path);
    }
    if consult_source(machine, source).is_err() {
        log.diagnostic(Diagnostic::error("load", "loading was cut short"));
    }
    let dry = machine.state::<Option<Dry>>().take().unwrap_or_default();
    // No clause was compiled, so a predicate is first mentioned where it is declared or defined.
    let mut program = machine.program_of(machine.user_procedures().collect());
    program.goals = [dry.goals, test_goals(machine)].concat();
    let mut diagnostics = log.0.take();
    dry.standard.into_iter().for_each(|it| program.add(it));
    diagnostics.extend(weigh(&dry.unrun, &mut program).err());
    (program, machine.operators.clone(), diagnostics)
}

/// The program in a text that is known to be right.
#[cfg(test)]
pub fn load_text(text: &str) -> Program {
    let explain =
        |it: &Summary, _: &Machine| Some(Diagnostic::error("", format!("{:?}", it.outcome)));
    let (program, _, diagnostics) = read_program(Source::new("text", None, text.into()), explain);
    assert_eq!(diagnostics.iter().find(|it| it.is_error()), None);
    program
}

impl Load<'_> {
    pub(super) fn dry(&mut self) -> Option<&mut Dry> {
        self.machine.state::<Option<Dry>>().as_mut()
    }

    /// Whether goals may run to decide what the clauses are. If not, the program cannot be known.
    pub(super) fn may_run(&mut self, what: &str, location: Option<&Location>) -> bool {
        let Some(dry) = self.dry() else {
            return true;
        };
        if !std::mem::replace(&mut dry.has_given_up, true) {
            let message = format!("{what} cannot be known without running the program");
            self.report(Diagnostic::error("unfollowed", message).at(location.cloned()));
        }
        false
    }

    pub(super) fn dry_directive(&mut self, directive: &Clause) -> Loaded {
        let (mut goals, last) = directive.term.view().spine(Atom::COMMA);
        goals.push(last);
        let obeyed = goals
            .iter()
            .take_while(|&&goal| self.is_obeyed(goal))
            .count();
        let (obeyed, rest) = goals.split_at(obeyed);
        if !obeyed.is_empty() {
            let mut conjunction = Builder::new();
            for &goal in obeyed {
                conjunction.open(Atom::COMMA, 2);
                conjunction.term(goal);
            }
            conjunction.open(Atom::TRUE, 0);
            let goal = Clause {
                location: directive.location.clone(),
                ..Clause::bare(conjunction.finish())
            };
            if self.require(&goal, true)?.answers == 0 {
                return Ok(());
            }
        }
        let is_outermost = self.machine.state::<Files>().depth() <= 1;
        let unrun = rest.iter().map(|goal| Unrun {
            goal: goal.to_flat(),
            location: directive.location.clone(),
            is_after_reading: is_outermost && deferred_goal(directive.term.view()).is_some(),
        });
        let written = directive.term.view();
        let goal = directive.part(deferred_goal(written).unwrap_or(written));
        let goal = self.machine.linked_goal(&goal).unwrap_or(goal);
        if let Some(dry) = self.dry().filter(|_| !rest.is_empty()) {
            dry.unrun.extend(unrun);
            dry.goals.push(Directive::running(
                goal.term.view(),
                true,
                directive.location.clone(),
            ));
        }
        Ok(())
    }

    /// Whether a goal is a declaration, or a built-in that can do no more than print or fail.
    fn is_obeyed(&self, goal: Term) -> bool {
        let called = goal
            .indicator()
            .filter(|&it| self.machine.find_own(it).is_none());
        let traits = called.and_then(Record::of).map(|it| it.traits);
        traits.is_some_and(|it| it.declares || it.errorless && it.binds_nothing)
    }
}
