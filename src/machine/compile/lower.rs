//! From a clause body to the goals that the compiler knows.
//!
//! Negation, `once/1`, `ignore/1`, `forall/2` and `findall/3` become conditions and disjunctions.
//! Each cut names its level by a variable numbered after the clause's own.

use rustc_hash::FxHashMap;

use super::floundering;
use super::var_set::{Var, VarSet};
use crate::machine::database::MAX_PROCEDURE_ARITY;
use crate::machine::instr::{Kinds, Outcomes};
use crate::machine::{Machine, Observer, ProcedureId, Scope};
use crate::program::{Body, Clause, Record};
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator, Term, atom};

/// A goal as written, and what surrounds it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub goal: Term<'a>,
    pub observer: Observer,
    pub negated: bool,
}

/// A goal that needs no call.
#[derive(Clone, Copy)]
pub(super) enum Inline {
    Unify,
    Is,
    Compare(Outcomes),
    /// `#=` or another comparison among the constraints.
    Constrain(Outcomes),
    Type(Kinds),
    Identical(bool),
    Arg,
    /// With the built-in, for the modes that have no instruction.
    Functor(u16),
    /// Whether it only tests, binding nothing.
    Builtin(u16, bool),
    Flounder(Var),
}

pub(super) enum Goal<'a> {
    Inline(Inline, Vec<Term<'a>>, Place<'a>),
    Call(ProcedureId, Vec<Term<'a>>, Place<'a>),
    Fail,
    Cut(Var),
    /// Puts the present level in a variable.
    Mark(Var),
    /// When empty, `true`.
    And(Vec<Goal<'a>>),
    Or(Box<[Goal<'a>; 2]>),
    /// The condition, then and else, and the variable for the level before them.
    If {
        parts: Box<[Goal<'a>; 3]>,
        soft: bool,
        level: Var,
    },
}

const TRUE: Goal = Goal::And(Vec::new());

impl<'a> Goal<'a> {
    pub fn parts(&self) -> &[Goal<'a>] {
        match self {
            Goal::And(goals) => goals,
            Goal::Or(parts) => &parts[..],
            Goal::If { parts, .. } => &parts[..],
            _ => &[],
        }
    }

    pub fn vars(&self) -> VarSet {
        match self {
            Goal::Inline(Inline::Flounder(var), ..) | Goal::Cut(var) => {
                VarSet::default().with(*var)
            }
            Goal::Inline(_, args, _) | Goal::Call(_, args, _) => {
                args.iter().flat_map(|arg| arg.vars()).collect()
            }
            _ => self
                .parts()
                .iter()
                .fold(VarSet::default(), |vars, part| vars | part.vars()),
        }
    }

    /// Whether registers are lost in it: at a call, or on backtracking into it from outside.
    pub fn loses_registers(&self) -> bool {
        matches!(
            self,
            Goal::Call(..) | Goal::Or(_) | Goal::If { soft: true, .. }
        ) || self.parts().iter().any(Goal::loses_registers)
    }

    /// Whether, as a condition, it can be compiled to jumps with no choice point.
    pub fn is_test(&self) -> bool {
        match self {
            Goal::Inline(inline, ..) => !matches!(
                inline,
                Inline::Unify
                    | Inline::Is
                    | Inline::Constrain(_)
                    | Inline::Arg
                    | Inline::Functor(_)
                    | Inline::Builtin(_, false)
            ),
            Goal::Call(..) | Goal::Cut(_) | Goal::Mark(_) | Goal::If { soft: true, .. } => false,
            _ => self.parts().iter().all(Goal::is_test),
        }
    }

    /// The variables that must be integers for it to be such a test, if that is enough.
    pub fn integers_needed(&self) -> Option<VarSet> {
        let mut needed = self.parts().iter().map(Goal::integers_needed);
        match self {
            Goal::Inline(Inline::Constrain(_), ..) => Some(self.vars()),
            Goal::And(_) | Goal::If { soft: false, .. } => {
                needed.try_fold(VarSet::default(), |all, part| Some(all | part?))
            }
            _ => self.is_test().then(VarSet::default),
        }
    }
}

/// What a goal inherits from the body around it.
#[derive(Clone, Copy)]
struct Context {
    /// The level to which a cut here goes.
    level: Var,
    observer: Observer,
    negated: bool,
}

struct Lowering<'m, 'a> {
    machine: &'m mut Machine,
    clause: &'a Clause,
    scope: Scope,
    risks: FxHashMap<usize, Vec<u32>>,
    next_var: Var,
}

/// A clause's body, and how many variables it has. The first after the clause's own is its cut level.
pub(super) fn lower<'a>(
    machine: &mut Machine,
    clause: &'a Clause,
    scope: Scope,
) -> Option<(Goal<'a>, Var)> {
    let (body, next_var) = (clause.body().ok()?, clause.term.view().var_bound());
    let risks = floundering::risks(clause, &body, scope);
    let mut lowering = Lowering {
        machine,
        clause,
        scope,
        risks,
        next_var,
    };
    let level = lowering.new_var()?;
    let goal = lowering.body(
        &body,
        Context {
            level,
            observer: Observer::Nothing,
            negated: false,
        },
    )?;
    Some((goal, lowering.next_var))
}

fn has_cut(body: &Body) -> bool {
    match body {
        Body::Cut(_) => true,
        Body::Not(..) => false,
        Body::If { .. } => body.parts().into_iter().skip(1).any(has_cut),
        _ => body.parts().into_iter().any(has_cut),
    }
}

impl<'a> Lowering<'_, 'a> {
    fn new_var(&mut self) -> Option<Var> {
        self.next_var += 1;
        (self.next_var <= VarSet::CAPACITY).then_some(self.next_var - 1)
    }

    fn body(&mut self, body: &Body<'a>, mut context: Context) -> Option<Goal<'a>> {
        match body {
            Body::Cut(_) => Some(Goal::Cut(context.level)),
            Body::Goal(goal) => self.goal(*goal, context),
            Body::Not(negation, inner) => self.negation(*negation, inner, context),
            Body::And(parts) => {
                let mut goals = Vec::new();
                for part in parts.iter().rev() {
                    goals.push(self.body(part, context)?);
                    if has_cut(part) {
                        context.observer = context.observer.max(Observer::Cut);
                    }
                }
                goals.reverse();
                Some(Goal::And(goals))
            }
            Body::Or(left, right) => Some(Goal::Or(Box::new([
                self.body(left, context)?,
                self.body(right, context)?,
            ]))),
            Body::If {
                condition,
                then,
                otherwise,
                soft,
            } => {
                let otherwise = otherwise
                    .as_ref()
                    .map_or(Some(Goal::Fail), |body| self.body(body, context))?;
                let parts = [
                    self.condition(condition, context)?,
                    self.body(then, context)?,
                    otherwise,
                ];
                self.conditional(parts, *soft)
            }
        }
    }

    /// A goal whose failure is observed, and whose cuts are local.
    fn condition(&mut self, body: &Body<'a>, context: Context) -> Option<Goal<'a>> {
        let mut context = Context {
            observer: Observer::Condition,
            ..context
        };
        if !has_cut(body) {
            return self.body(body, context);
        }
        context.level = self.new_var()?;
        Some(Goal::And(vec![
            Goal::Mark(context.level),
            self.body(body, context)?,
        ]))
    }

    fn conditional(&mut self, parts: [Goal<'a>; 3], soft: bool) -> Option<Goal<'a>> {
        Some(Goal::If {
            parts: Box::new(parts),
            soft,
            level: self.new_var()?,
        })
    }

    fn negate(&mut self, goal: Goal<'a>) -> Option<Goal<'a>> {
        self.conditional([goal, Goal::Fail, TRUE], false)
    }

    fn negation(
        &mut self,
        negation: Term<'a>,
        inner: &Body<'a>,
        context: Context,
    ) -> Option<Goal<'a>> {
        let risks = self
            .risks
            .remove(&self.clause.term.view().position_of(negation)?)
            .unwrap_or_default();
        let checks = risks
            .into_iter()
            .map(|var| Goal::Inline(Inline::Flounder(var), Vec::new(), place(negation, context)));
        let inside = Context {
            negated: true,
            ..context
        };
        let negation = match self.machine.tabled_negation(self.clause, inner) {
            Some(goal) => self.library_goal(
                Indicator::new(atom!("$negate"), 1),
                vec![goal],
                place(goal, inside),
            ),
            None => {
                let inner = self.condition(inner, inside)?;
                self.negate(inner)?
            }
        };
        Some(Goal::And(checks.chain([negation]).collect()))
    }

    fn goal(&mut self, goal: Term<'a>, context: Context) -> Option<Goal<'a>> {
        let (place, args) = (place(goal, context), goal.args().collect::<Vec<_>>());
        let Some(indicator) = goal.indicator() else {
            return Some(self.library_goal(Indicator::new(Atom::CALL, 1), vec![goal], place));
        };
        if indicator.arity > MAX_PROCEDURE_ARITY || indicator == Indicator::new(Atom::COLON, 2) {
            return Some(self.library_goal(Indicator::new(Atom::CALL, 1), vec![goal], place));
        }
        let procedure = self.machine.link(indicator, self.scope);
        let own = self.machine.procedure(procedure);
        if own.scope == Scope::User && own.is_defined() {
            return Some(Goal::Call(procedure, args, place));
        }
        let dialect = self.machine.flags.dialect;
        let inline = match indicator.parts() {
            // In the dialect `swi` it may have several solutions.
            ("arg", 3) if dialect != Dialect::Swi || args[0].as_int().is_some() => {
                Some(Inline::Arg)
            }
            ("true", 0) => return Some(TRUE),
            ("fail" | "false", 0) => return Some(Goal::Fail),
            ("=", 2) => Some(Inline::Unify),
            ("is", 2) => Some(Inline::Is),
            (name @ ("==" | "\\=="), 2) => Some(Inline::Identical(name == "==")),
            (name @ ("not" | "once" | "ignore"), 1)
            | (name @ "forall", 2)
            | (name @ "findall", 3 | 4) => {
                let goals = Record::of(indicator)
                    .iter()
                    .flat_map(|it| &it.goals)
                    .map(|it| Body::new(args[it.0]).ok())
                    .collect::<Option<Vec<_>>>();
                if let Some(bodies) = goals {
                    self.note_inlined(indicator);
                    return self.meta_call(name, &bodies, place, context);
                }
                None
            }
            (name, 1) => Kinds::tested(name, dialect).map(Inline::Type),
            (name, 2) => (Outcomes::of(name).map(Inline::Compare))
                .or(Outcomes::of_constraint(indicator.name).map(Inline::Constrain)),
            _ => None,
        };
        let meaning = self.machine.meaning(procedure);
        let native = self.machine.procedure(meaning);
        // Names such as `sum/3` are common, and a clause may assert its own before it calls them.
        let is_late =
            self.scope == Scope::User && native.builtin().is_some_and(|it| it.traits.constrains);
        let builtin = native
            .inline
            .filter(|_| !is_late)
            .map(|index| match indicator.parts() {
                ("functor", 3) => Inline::Functor(index),
                _ => Inline::Builtin(index, native.builtin().is_some_and(Record::is_test)),
            });
        Some(match inline.or(builtin) {
            Some(inline) => {
                self.note_inlined(indicator);
                Goal::Inline(inline, args, place)
            }
            None => Goal::Call(procedure, args, place),
        })
    }

    fn meta_call(
        &mut self,
        name: &str,
        bodies: &[Body<'a>],
        place: Place<'a>,
        context: Context,
    ) -> Option<Goal<'a>> {
        if name == "not" {
            return self.negation(place.goal, &bodies[0], context);
        }
        let inner = self.condition(&bodies[0], context)?;
        match name {
            "once" => self.conditional([inner, TRUE, Goal::Fail], false),
            "ignore" => self.conditional([inner, TRUE, TRUE], false),
            "forall" => {
                let action = self.condition(&bodies[1], context)?;
                let counterexample = Goal::And(vec![inner, self.negate(action)?]);
                self.negate(counterexample)
            }
            _ => {
                let args: Vec<_> = place.goal.args().collect();
                let mut internal = |name: &str, args: &[Term<'a>]| {
                    self.library_goal(
                        Indicator::new(Atom::new(name), args.len() as u32),
                        args.to_vec(),
                        place,
                    )
                };
                let collect =
                    Goal::And(vec![inner, internal("$add_to_bag", &args[..1]), Goal::Fail]);
                let branches = Goal::Or(Box::new([collect, internal("$close_bag", &args[2..])]));
                Some(Goal::And(vec![internal("$open_bag", &args[2..]), branches]))
            }
        }
    }

    fn library_goal(
        &mut self,
        indicator: Indicator,
        args: Vec<Term<'a>>,
        place: Place<'a>,
    ) -> Goal<'a> {
        let procedure = self.machine.link(indicator, Scope::Library);
        match self.machine.procedure(procedure).inline {
            Some(index) => Goal::Inline(Inline::Builtin(index, false), args, place),
            None => Goal::Call(procedure, args, place),
        }
    }

    /// If the user defines this predicate later, the clause must be compiled again.
    fn note_inlined(&mut self, indicator: Indicator) {
        if self.scope == Scope::User {
            self.machine.inlined.insert(indicator);
        }
    }
}

fn place(
    goal: Term,
    Context {
        observer, negated, ..
    }: Context,
) -> Place {
    Place {
        goal,
        observer,
        negated,
    }
}
