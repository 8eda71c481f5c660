//! Preparing a clause for the interpreter, with each goal marked by its site.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::floundering;
use crate::machine::instr::{Address, Instr};
use crate::machine::{Machine, Observer, Scope, Site, Stored};
use crate::program::{Body, Clause};
use crate::term::{Atom, Builder, Symbol, Term, atom};

struct Annotator<'a> {
    machine: &'a mut Machine,
    clause: &'a Arc<Clause>,
    scope: Scope,
    risks: FxHashMap<usize, Vec<u32>>,
    out: Builder,
}

impl Machine {
    pub(super) fn annotate(&mut self, clause: &Arc<Clause>, scope: Scope) -> Option<Address> {
        let clause = &self.as_it_runs(clause, scope);
        let body = clause
            .body()
            .ok()
            .filter(|_| !clause.term.view().is_cyclic())?;
        let risks = floundering::risks(clause, &body, scope);
        let mut annotator = Annotator {
            machine: self,
            clause,
            scope,
            risks,
            out: Builder::new(),
        };
        annotator.body(&body);
        let body = annotator.out.finish();
        let constant = self.code.add_constant(Stored::from_terms(
            clause.head().args().chain([body.view()]),
        ));
        let arity = clause.indicator().arity as u8;
        Some(self.code.push(Instr::Interpret { arity, constant }))
    }
}

impl Annotator<'_> {
    fn body(&mut self, body: &Body) {
        match body {
            Body::Cut(cut) => self.out.term(*cut),
            Body::Goal(goal) => self.at_site(*goal, |this| {
                if goal.as_var().is_some() {
                    this.out.open(Atom::CALL, 1);
                }
                this.out.term(*goal);
            }),
            Body::Not(negation, inner) => self.at_site(*negation, |this| {
                match this.machine.tabled_negation(this.clause, inner) {
                    Some(goal) => {
                        this.out.open(Atom::COLON, 2);
                        this.out.leaf(Symbol::Atom(Atom::LIBRARY));
                        this.out.open(atom!("$negate_in_sight"), 1);
                        this.out.term(goal);
                    }
                    None => {
                        this.out.open(Atom::NOT, 1);
                        this.body(inner);
                    }
                }
            }),
            Body::And(goals) => {
                for (index, goal) in goals.iter().enumerate() {
                    if index + 1 < goals.len() {
                        self.out.open(Atom::COMMA, 2);
                    }
                    self.body(goal);
                }
            }
            Body::Or(..) | Body::If { .. } => {
                if !matches!(
                    body,
                    Body::If {
                        otherwise: None,
                        ..
                    }
                ) {
                    self.out.open(Atom::SEMICOLON, 2);
                }
                if let Body::If { soft, .. } = body {
                    self.out
                        .open(if *soft { Atom::SOFT_ARROW } else { Atom::ARROW }, 2);
                }
                body.parts().into_iter().for_each(|part| self.body(part));
            }
        }
    }

    fn at_site(&mut self, goal: Term, write_goal: impl FnOnce(&mut Self)) {
        let Some(position) = self.clause.term.view().position_of(goal) else {
            return write_goal(self);
        };
        // The interpreter's own frames show what observes the goal.
        let site = self.machine.code.add_site(Site {
            clause: self.clause.clone(),
            position: position as u32,
            scope: self.scope,
            observer: Observer::Nothing,
            negated: false,
            frame: Default::default(),
            variables: Box::default(),
        });
        self.out.open(Atom::AT_SITE, 3);
        write_goal(self);
        self.out.leaf(Symbol::Int(site.0.into()));
        for var in self.risks.remove(&position).unwrap_or_default() {
            self.out.open(Atom::DOT, 2);
            self.out.leaf(Symbol::Var(var));
        }
        self.out.leaf(Symbol::Atom(Atom::NIL));
    }
}
