//! Stable clauses (Definition 2): inputs are ground when a goal is selected, outputs when it ends.

use std::collections::BTreeSet;

use super::words::{mode_text, var_text};
use crate::analysis::constraints::plain_name;
use crate::program::{ArgMode, Body, Clause, Diagnostic, Logic, Program, Record};
use crate::term::{Indicator, Term, atom};

pub type Mode = Vec<ArgMode>;

/// A goal of a body, and the variables that are ground when it is selected.
pub struct Literal<'a> {
    pub goal: Term<'a>,
    pub is_negated: bool,
    pub ground: BTreeSet<u32>,
}

impl Literal<'_> {
    /// A variable that the mode needs ground and that may not be.
    pub fn unbound_input(&self, mode: &[ArgMode]) -> Option<u32> {
        let mut vars = arguments(self.goal, mode, ArgMode::Input).flat_map(Term::vars);
        vars.find(|var| !self.ground.contains(var))
    }
}

/// How groundness flows through a body, if each goal grounds its variables.
pub struct Flow<'a> {
    pub literals: Vec<Literal<'a>>,
    /// What is ground at the end.
    pub ground: BTreeSet<u32>,
    /// Whether a cut or a condition may discard answers.
    pub commits: bool,
}

impl<'a> Flow<'a> {
    /// `not/1` counts as negation unless the program defines it.
    pub fn new(body: &Body<'a>, ground: BTreeSet<u32>, program: &Program) -> Flow<'a> {
        let mut flow = Flow {
            literals: Vec::new(),
            ground,
            commits: false,
        };
        flow.walk(
            body,
            false,
            program.get(Indicator::new(atom!("not"), 1)).is_none(),
        );
        flow
    }

    fn walk(&mut self, body: &Body<'a>, is_negated: bool, has_not: bool) {
        match body {
            Body::Goal(goal) => {
                let negation = goal.split(atom!("not")).filter(|_| has_not && !is_negated);
                match negation.and_then(|[inner]| Body::new(inner).ok()) {
                    Some(inner) => self.walk(&inner, true, has_not),
                    None => self.select(*goal, is_negated),
                }
            }
            Body::Cut(_) => self.commits = true,
            Body::Not(_, inner) => self.walk(inner, true, has_not),
            Body::And(goals) => goals
                .iter()
                .for_each(|goal| self.walk(goal, is_negated, has_not)),
            Body::Or(..) | Body::If { .. } => {
                self.commits |= matches!(body, Body::If { .. });
                let (parts, before) = (body.parts(), self.ground.clone());
                let (first, second) =
                    parts.split_at(if matches!(body, Body::Or(..)) { 1 } else { 2 });
                first
                    .iter()
                    .for_each(|part| self.walk(part, is_negated, has_not));
                for other in second {
                    let after_first = std::mem::replace(&mut self.ground, before.clone());
                    self.walk(other, is_negated, has_not);
                    self.ground.retain(|var| after_first.contains(var));
                }
            }
        }
    }

    fn select(&mut self, goal: Term<'a>, is_negated: bool) {
        let ground = goal
            .vars()
            .filter(|var| self.ground.contains(var))
            .collect();
        self.literals.push(Literal {
            goal,
            is_negated,
            ground,
        });
        if !is_negated {
            self.ground.extend(goal.vars());
        }
    }

    /// The first breach of stability. `modes` gives those in which a goal may be called; any will
    /// do if there are none. `head` is the clause's head and its mode.
    pub fn fault(
        &self,
        head: Option<(Term<'a>, &[ArgMode])>,
        modes: impl Fn(Term) -> Vec<Mode>,
    ) -> Option<Fault<'a>> {
        let in_body = self.literals.iter().find_map(|literal| {
            let (var, breach) = if literal.is_negated {
                (
                    literal
                        .goal
                        .vars()
                        .find(|var| !literal.ground.contains(var))?,
                    Breach::Negation,
                )
            } else {
                let modes = modes(literal.goal);
                let unbound: Option<Vec<_>> = modes
                    .iter()
                    .map(|mode| literal.unbound_input(mode))
                    .collect();
                (*unbound?.first()?, Breach::Input(modes[0].clone()))
            };
            Some(Fault {
                goal: literal.goal,
                var,
                breach,
            })
        });
        in_body.or_else(|| {
            let (goal, mode) = head?;
            let var = goal.vars().find(|var| !self.ground.contains(var))?;
            Some(Fault {
                goal,
                var,
                breach: Breach::Output(mode.to_vec()),
            })
        })
    }
}

/// A variable that may be unbound where it must be ground.
pub struct Fault<'a> {
    pub goal: Term<'a>,
    var: u32,
    breach: Breach,
}

enum Breach {
    Negation,
    Input(Mode),
    Output(Mode),
}

impl Fault<'_> {
    pub fn message(&self, clause: &Clause) -> String {
        let var = var_text(clause, self.var);
        let mode = |mode| {
            self.goal
                .indicator()
                .map(|it| mode_text(it, mode))
                .unwrap_or_default()
        };
        match &self.breach {
            Breach::Negation => {
                format!("{var} may be unbound when this negation is selected, so it may flounder")
            }
            Breach::Input(needed) => format!(
                "{var} may be unbound here, but {} needs it as input",
                mode(needed)
            ),
            Breach::Output(own) => format!(
                "{var} is part of an output of {}, but nothing binds it",
                mode(own)
            ),
        }
    }

    fn help(&self) -> &'static str {
        match self.breach {
            Breach::Output(_) => "bind it in the body, or declare that argument `+`",
            _ => "bind it in an earlier goal, or declare an argument that holds it `+`",
        }
    }
}

/// The goal's arguments that have this direction.
pub fn arguments<'a>(
    goal: Term<'a>,
    mode: &[ArgMode],
    direction: ArgMode,
) -> impl Iterator<Item = Term<'a>> {
    goal.args()
        .zip(mode)
        .filter(move |pair| *pair.1 == direction)
        .map(|pair| pair.0)
}

/// The variables in the goal's input arguments.
pub fn input_vars(goal: Term, mode: &[ArgMode]) -> BTreeSet<u32> {
    arguments(goal, mode, ArgMode::Input)
        .flat_map(Term::vars)
        .collect()
}

/// The modes in which a built-in ends and leaves its arguments ground, if it is one that does.
pub fn builtin_modes(predicate: Indicator) -> Option<Vec<Mode>> {
    use ArgMode::{Input, Output};
    let only_reads = |it: &Record| {
        let is_plain = it.goals.is_empty() && it.is_finite() && it.logic() < Logic::Meta;
        it.is_native && it.traits.binds_nothing && is_plain
    };
    Some(match predicate.parts() {
        _ if Record::of(predicate).is_some_and(only_reads) => {
            vec![vec![Input; predicate.arity as usize]]
        }
        (name, 2) if name == "dif" || plain_name(name).is_some() => vec![vec![Input; 2]],
        ("is", 2) => vec![vec![Output, Input]],
        ("=" | "=..", 2) => vec![vec![Input, Output], vec![Output, Input]],
        _ => return None,
    })
}

/// A warning for each clause that is not stable under a `:- mode` declaration of its predicate.
/// A predicate without one is taken to need no input and to ground its arguments.
pub fn stability_warnings(program: &Program) -> Vec<Diagnostic> {
    let waits = |predicate| Record::of(predicate).is_some_and(Record::is_constraint);
    let modes = |goal: Term| {
        let predicate = goal.indicator()?;
        program
            .get(predicate)
            .map(|own| own.modes.clone())
            .or_else(|| builtin_modes(predicate).filter(|_| !waits(predicate)))
    };
    let warning = |clause: &Clause, mode: &Mode| {
        let flow = Flow::new(
            &clause.body().ok()?,
            input_vars(clause.head(), mode),
            program,
        );
        let fault = flow.fault(Some((clause.head(), mode)), |goal| {
            modes(goal).unwrap_or_default()
        })?;
        let declared = mode_text(clause.indicator(), mode);
        let message = format!(
            "this clause is not stable under {declared}: {}",
            fault.message(clause)
        );
        Some(
            Diagnostic::warning("unstable", message)
                .at(clause.locate(fault.goal))
                .with_help(fault.help()),
        )
    };
    let mut warnings = Vec::new();
    for predicate in program.predicates() {
        let first = |clause| {
            predicate
                .modes
                .iter()
                .find_map(|mode| warning(clause, mode))
        };
        warnings.extend(
            predicate
                .clauses
                .iter()
                .map(|clause| &**clause)
                .filter_map(first),
        );
    }
    warnings
}
