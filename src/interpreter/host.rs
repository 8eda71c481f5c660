//! How the interpreter tells its user of things, and asks them.

use std::rc::Rc;

use super::Summary;
use crate::loops::{Action, Listener, LoopReport};
use crate::machine::{Abort, Builtin, Cell, Exception, Machine, builtins};
use crate::program::Diagnostic;
use crate::syntax::{Location, writeq};
use crate::term::Term;
use crate::tracer;

/// Something that happened beside a query's own answers.
pub enum Notice<'a> {
    /// A loop that does not end the query.
    Loop(&'a LoopReport),
    /// A directive that ended badly, or at which a check acted.
    Directive(&'a Summary, Option<&'a Location>),
}

pub trait Host {
    fn diagnostic(&self, diagnostic: Diagnostic);

    fn notice(&self, machine: &mut Machine, notice: Notice);

    /// An error term in words.
    fn explain(&self, _machine: &Machine, error: Term) -> String {
        writeq(error)
    }

    /// A test has failed. The summary is that of a query of the test that ended badly.
    fn test_failed(&self, _machine: &mut Machine, failure: Diagnostic, _summary: Option<&Summary>) {
        self.diagnostic(failure);
    }

    /// Waits for a key, if somebody is there to press one.
    fn key(&self) -> Option<char> {
        None
    }

    /// See [`Listener::ask`].
    fn ask(&self, _machine: &mut Machine, _report: &LoopReport) -> Action {
        Action::Stop
    }

    /// See [`Listener::interrupted`].
    fn interrupted(
        &self,
        _machine: &mut Machine,
        _places: &[Location],
        _suspicion: Option<&LoopReport>,
    ) -> bool {
        true
    }
}

#[derive(Default)]
struct Slot(Option<Rc<dyn Host>>);

pub const BUILTINS: &[Builtin] = builtins! {
    "$explain(+Error, -Text) is reads det" => |m, a| {
        let error = m.snapshot(a[0])?.term;
        let text = host(m).explain(m, error.view());
        m.unify_text(a[1], &text)
    };
    "$key(-Code) is changes det" => |m, a| match host(m).key() {
        Some('\x03') => Err(Exception::Abort(Abort::Interrupted)),
        key => Ok(key.is_some_and(|key| m.unify(a[0], Cell::small(key as i64)))),
    };
};

pub fn install(machine: &mut Machine, host: Rc<dyn Host>) {
    machine.state::<Slot>().0 = Some(host.clone());
    machine.on_warning(Box::new(move |diagnostic| host.diagnostic(diagnostic)));
}

pub fn host(machine: &mut Machine) -> Rc<dyn Host> {
    machine
        .state::<Slot>()
        .0
        .clone()
        .expect("every interpreter is made with a host")
}

/// Passes what a watch has to say on to the host.
pub struct Relay;

impl Listener for Relay {
    fn warn(&mut self, machine: &mut Machine, report: &LoopReport) {
        host(machine).notice(machine, Notice::Loop(report));
        tracer::warned(machine, report);
    }

    fn ask(&mut self, machine: &mut Machine, report: &LoopReport) -> Action {
        host(machine).ask(machine, report)
    }

    fn interrupted(
        &mut self,
        machine: &mut Machine,
        places: &[Location],
        suspicion: Option<&LoopReport>,
    ) -> bool {
        host(machine).interrupted(machine, places, suspicion)
    }
}
