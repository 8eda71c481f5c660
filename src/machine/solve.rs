//! The interpreter for goals that are terms on the heap.
//!
//! In a body that came from a source, each goal is wrapped as `'$at'(Goal, Site, Variables)`, where
//! the variables are those on which a negation would flounder.

use super::cell::Tag;
use super::instr::{Address, FAIL, Routine};
use super::{Cell, Floundering, Machine, Next, Result, Scope, SiteId, Type};
use crate::program::Diagnostic;
use crate::term::{Atom, Indicator};

const CONNECTIVES: [Atom; 5] = [
    Atom::COMMA,
    Atom::SEMICOLON,
    Atom::ARROW,
    Atom::SOFT_ARROW,
    Atom::BAR,
];

/// What a goal inherits from the body around it, apart from the cut level.
#[derive(Clone, Copy)]
struct Context {
    site: SiteId,
    /// The qualifier in force.
    module: Atom,
}

impl Context {
    fn cell(self) -> Cell {
        Cell::small(i64::from(self.module.index()) << 32 | i64::from(self.site.0))
    }

    fn from(cell: Cell) -> Context {
        Context {
            site: SiteId(cell.value() as u32),
            module: Atom::from_index((cell.value() >> 32) as u32),
        }
    }
}

impl Machine {
    /// `call/1`
    pub(super) fn call_term(&mut self, goal: Cell) -> Result<Address> {
        let body = self.checked_body(goal)?;
        let (site, module) = (self.site, Atom::USER);
        self.solve(
            body,
            Cell::control(self.choices.len()),
            Context { site, module },
        )
    }

    /// Runs a clause that lies on the heap as its head's arguments followed by its body.
    pub(super) fn interpret(&mut self, clause: usize, arity: usize) -> Result<Address> {
        if !(0..arity).all(|index| self.unify(self.x[index], self.heap[clause + index])) {
            return Ok(FAIL);
        }
        let (site, module) = (SiteId::NONE, Atom::USER);
        self.solve(
            self.heap[clause + arity],
            Cell::control(self.cut_level),
            Context { site, module },
        )
    }

    /// Checks that a term is a body, and wraps its variable goals in `call/1` (ISO 7.6.2).
    pub fn convert_body(&mut self, term: Cell) -> Result<Cell> {
        let root = self.deref(term);
        if root.is(Tag::Atom) || root.is(Tag::Struct) && self.connective(root).is_none() {
            return Ok(root);
        }
        let (mut next, mut pending) = (Some(term), Vec::new());
        let (mut steps, mut has_variable) = (0, false);
        while let Some(goal) = next.take().or_else(|| pending.pop()) {
            let goal = self.deref(goal);
            if let Some((_, [left, right])) = self.connective(goal) {
                steps += 1;
                if steps > self.heap.len() {
                    return Err(self.type_error(Type::AcyclicTerm, term));
                }
                pending.push(right);
                next = Some(left);
            } else if matches!(goal.tag(), Tag::Int | Tag::Boxed) {
                return Err(self.type_error(Type::Callable, term));
            }
            has_variable |= goal.is(Tag::Ref);
        }
        Ok(if has_variable {
            self.wrap_variables(term)
        } else {
            term
        })
    }

    fn wrap_variables(&mut self, body: Cell) -> Cell {
        let root = self.heap.len();
        self.heap.push(body);
        let mut places = vec![root];
        while let Some(place) = places.pop() {
            let goal = self.deref(self.heap[place]);
            if goal.is(Tag::Ref) {
                self.heap[place] = self.new_compound(Atom::CALL, &[goal]);
            } else if let Some((name, parts)) = self.connective(goal) {
                let copy = self.new_compound(name, &parts);
                self.heap[place] = copy;
                places.extend([copy.address() + 1, copy.address() + 2]);
            }
        }
        self.heap[root]
    }

    #[inline]
    pub(super) fn connective(&self, goal: Cell) -> Option<(Atom, [Cell; 2])> {
        let functor = goal.is(Tag::Struct).then(|| self.heap[goal.address()])?;
        (functor.arity() == 2 && CONNECTIVES.contains(&functor.name())).then(|| {
            (
                functor.name(),
                [1, 2].map(|offset| self.heap[goal.address() + offset]),
            )
        })
    }

    /// A term without its `Module:` prefixes, and the innermost of them.
    pub fn strip_module(&self, mut term: Cell) -> (Cell, Option<Atom>) {
        let mut innermost = None;
        // The bound ends a cyclic term.
        for _ in 0..self.heap.len() {
            let Some([module, inner]) = self.terms().split(term, Atom::COLON) else {
                break;
            };
            let Some(module) = self.terms().as_atom(module) else {
                break;
            };
            (term, innermost) = (inner, Some(module));
        }
        (self.deref(term), innermost)
    }

    fn solve(&mut self, mut goal: Cell, mut level: Cell, mut context: Context) -> Result<Address> {
        loop {
            if self.has_pending() {
                self.push_frame(Routine::Conjunction, [goal, level, context.cell()]);
                return self.proceed();
            }
            goal = self.deref(goal);
            if let Some((name, [left, right])) = self.connective(goal) {
                goal = match name {
                    Atom::COMMA => {
                        self.push_frame(Routine::Conjunction, [right, level, context.cell()]);
                        left
                    }
                    Atom::ARROW | Atom::SOFT_ARROW => {
                        let routine = if name == Atom::ARROW {
                            Routine::Then
                        } else {
                            Routine::SoftThen
                        };
                        level =
                            self.begin_condition(routine, right, Atom::FAIL.into(), level, context);
                        left
                    }
                    _ => match self.connective(self.deref(left)) {
                        Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), [condition, then])) => {
                            let routine = if arrow == Atom::ARROW {
                                Routine::Then
                            } else {
                                Routine::SoftThen
                            };
                            level = self.begin_condition(routine, then, right, level, context);
                            condition
                        }
                        _ => {
                            self.push_routine(Routine::Otherwise, [right, level, context.cell()]);
                            left
                        }
                    },
                };
                continue;
            }
            self.site = context.site;
            let indicator = self.expect_callable(goal)?;
            let arg = |machine: &Machine, index: usize| machine.heap[goal.address() + index];
            match (indicator.name, indicator.arity) {
                (Atom::TRUE, 0) => return Ok(self.continuation),
                (Atom::FAIL, 0) => return Ok(FAIL),
                (Atom::CUT, 0) => return self.cut(level.address()).map(|()| self.continuation),
                (Atom::NOT, 1) => {
                    goal = self.checked_body(arg(self, 1))?;
                    level = self.begin_condition(Routine::Refute, goal, Cell::TRUE, level, context);
                }
                (Atom::COLON, 2) => {
                    let (inner, module) = self.strip_module(goal);
                    if inner == goal || self.terms().split::<2>(inner, Atom::COLON).is_some() {
                        return Err(self.expected(Type::Atom, arg(self, 1)));
                    }
                    let matters = |&it: &Atom| {
                        Scope::of(it) == Scope::Library || self.modules().has_own_view(it)
                    };
                    context.module = module.filter(matters).unwrap_or(Atom::USER);
                    goal = self.checked_body(inner)?;
                }
                (Atom::AT_SITE, 3) => {
                    context.site = SiteId(arg(self, 2).value() as u32);
                    context.module = match self.site(context.site).scope {
                        Scope::User => Atom::USER,
                        Scope::Library => Atom::LIBRARY,
                    };
                    for var in self.terms().list(arg(self, 3)).0 {
                        self.check_floundering(var, context.site)?;
                    }
                    goal = arg(self, 1);
                    // The tracer shows these where they are written.
                    if self.stepper.is_some() && [Cell::TRUE, Atom::FAIL.into()].contains(&goal) {
                        self.site = context.site;
                        return self.call_goal(
                            goal,
                            Indicator::new(goal.name(), 0),
                            context.module,
                        );
                    }
                }
                _ => return self.call_goal(goal, indicator, context.module),
            }
            // A cyclic term can make this loop endless without a call.
            self.work(1)?;
        }
    }

    fn checked_body(&mut self, term: Cell) -> Result<Cell> {
        self.expect_callable(term)?;
        self.convert_body(term)
    }

    /// The goal inside an `'$at'` wrapper, and its site.
    pub fn annotation(&self, goal: Cell) -> Option<(Cell, SiteId)> {
        let [inner, site, _] = self.terms().split(goal, Atom::AT_SITE)?;
        Some((inner, SiteId(site.value() as u32)))
    }

    /// Whether the rest of a conjunction, which waits with this context, calls the user's predicates.
    pub(super) fn is_users(&self, goals: Cell, context: Cell) -> bool {
        // Only an annotated body has a site, and then each goal has one of the same clause.
        let mut pending = vec![goals];
        while let Some(goal) = pending.pop().map(|it| self.deref(it)) {
            match (self.connective(goal), self.annotation(goal)) {
                (Some((_, [left, right])), _) => pending.extend([right, left]),
                (_, Some((_, site))) => return self.site(site).scope == Scope::User,
                _ if goal == Atom::CUT.into() => {}
                _ => break,
            }
        }
        Context::from(context).module == Atom::USER
    }

    /// Prepares both branches of a condition. Returns the cut level inside it.
    fn begin_condition(
        &mut self,
        routine: Routine,
        then: Cell,
        otherwise: Cell,
        level: Cell,
        context: Context,
    ) -> Cell {
        let branch = Cell::control(self.choices.len());
        self.push_routine(Routine::Otherwise, [otherwise, level, context.cell()]);
        self.push_frame(routine, [then, level, context.cell(), branch]);
        Cell::control(self.choices.len())
    }

    fn call_goal(&mut self, goal: Cell, mut indicator: Indicator, module: Atom) -> Result<Address> {
        let has_view = self.modules().has_own_view(module);
        if has_view {
            indicator = self.modules().resolve(module, indicator);
        }
        let linked = self.link_at_run_time(indicator, module);
        let Some(procedure) = linked.or_else(|| self.link_unknown(indicator)) else {
            return self.undefined(indicator);
        };
        self.load_arguments(goal);
        if has_view {
            self.qualify_arguments(indicator, module);
        }
        self.call(procedure)
    }

    pub(super) fn load_arguments(&mut self, goal: Cell) {
        self.x[0] = Cell::NIL;
        let args = super::Terms(&self.heap).args(goal);
        for (register, &arg) in self.x.iter_mut().zip(args) {
            *register = arg;
        }
    }

    #[inline(never)]
    pub(super) fn run_routine(&mut self, routine: Routine) -> Result<Address> {
        if self.stepper.is_some()
            && let Some(diverted) = self.step_back(routine)?
        {
            return Ok(diverted);
        }
        match routine {
            Routine::Conjunction => {
                let [goal, level, context] = self.pop_frame();
                self.solve(goal, level, Context::from(context))
            }
            Routine::Then | Routine::SoftThen | Routine::Refute => {
                let [goal, level, context, branch] = self.pop_frame();
                match routine {
                    Routine::SoftThen => self.soft_cut(branch.address()),
                    Routine::Refute => return self.cut(branch.address()).map(|()| FAIL),
                    _ => self.cut(branch.address())?,
                }
                self.solve(goal, level, Context::from(context))
            }
            Routine::Otherwise => {
                self.pop_choice();
                self.solve(self.x[0], self.x[1], Context::from(self.x[2]))
            }
            Routine::CatchExit => Ok(self.exit_catch()),
            Routine::Marker => self.pass_marker(),
            Routine::BoxExit => self.exit_box(),
            Routine::BoxFail => self.fail_box(),
            Routine::BoxRedo => self.redo_box(),
            Routine::DepthExit => Ok(self.ascend()),
            Routine::Woken => Ok(self.after_woken()),
            Routine::Unwoken => {
                self.pop_choice();
                self.restore_registers(self.x[0]);
                Ok(FAIL)
            }
            Routine::Catch | Routine::Discard | Routine::Cleanup => {
                self.cut(self.choices.len() - 1).map(|()| FAIL)
            }
            Routine::NextClause => self.next_clause(),
            Routine::NextSolution => self.next_solution(),
            Routine::Answer | Routine::Exhausted | Routine::Stop => Ok(routine.address()),
        }
    }

    /// The goals in sequence, or `true`.
    pub fn conjunction(&mut self, goals: Vec<Cell>) -> Cell {
        let joined = goals.into_iter().rev();
        (joined.reduce(|rest, goal| self.new_compound(Atom::COMMA, &[goal, rest])))
            .unwrap_or(Cell::TRUE)
    }

    /// A goal that means the library's predicates, whatever the user has defined.
    pub fn in_library(&mut self, goal: Cell) -> Cell {
        self.new_compound(Atom::COLON, &[Atom::LIBRARY.into(), goal])
    }

    /// `call/N`: the goal that a closure makes with more arguments.
    pub fn apply(&mut self, closure: Cell, extra: &[Cell]) -> Result<Next> {
        let (closure, module) = self.strip_module(closure);
        let Indicator { name, arity } = self.expect_callable(closure)?;
        let mut goal = self.new_skeleton(Indicator::new(name, arity + extra.len() as u32));
        let first = self.heap.len() - extra.len() - arity as usize;
        for index in 0..arity as usize {
            self.heap[first + index] = self.terms().args(closure)[index];
        }
        self.heap.as_mut_slice()[first + arity as usize..].copy_from_slice(extra);
        if let Some(module) = module {
            goal = self.new_compound(Atom::COLON, &[module.into(), goal]);
        }
        Ok(Next::Call(goal))
    }

    /// Reacts if `term`, which later goals use, is not ground at the negation at `site`.
    #[inline(never)]
    pub(super) fn check_floundering(&mut self, term: Cell, site: SiteId) -> Result<()> {
        if matches!(
            self.flags.floundering,
            Floundering::Allow | Floundering::Delay
        ) || !self.shows_variable(term, &mut 12)
        {
            return Ok(());
        }
        if self.flags.floundering == Floundering::Error {
            let (clause, position) = (self.site(site).clause.clone(), self.site(site).position);
            let negation = self.new_term(clause.term.view().at(position as usize));
            self.site = site;
            return Err(self.floundering_error(negation));
        }
        if let Some(location) = self
            .site(site)
            .location()
            .filter(|at| !self.floundered.contains(at))
        {
            self.floundered.push(location.clone());
            let message =
                "this negation flounders: it runs with an unbound variable that a later goal uses";
            let warning = Diagnostic::warning("floundering", message).at(location);
            self.warn(warning.with_help(
                "a negation binds nothing: move it after the goals that bind its variables",
            ));
        }
        Ok(())
    }
}
