//! Building the tree from the steps of a query.
//!
//! The recorder keeps cells between steps, so the collector must be off while it works.

use std::cell::RefCell;
use std::rc::Rc;

use super::names::Names;
use super::waits::{PENDING, Waits, conjuncts};
use super::{Content, Node, Tree};
use crate::loops::{Action, AppliedClause, StepListener};
use crate::machine::{Abort, Application, Call, Cell, Exception, Machine, Result, Scope, Waiting};
use crate::program::{Clause, Record};
use crate::tabling;
use crate::term::{Atom, Indicator, atom};

const GOAL: u16 = 999;
/// How many new constraints an edge shows.
const CONSTRAINTS: usize = 3;

/// Where the next node will hang.
#[derive(Clone, Default)]
struct Hook {
    parent: Option<usize>,
    is_subsidiary: bool,
    clause: Option<AppliedClause>,
    /// What the edge says in place of the clause.
    label: Option<&'static str>,
    /// The leaf that hangs here if nothing else does.
    end: Content,
    /// The goal just resolved, and the variables that it had.
    resolved: Option<(Cell, Vec<Cell>)>,
    /// The constraints that it had.
    constraints: Vec<(bool, String)>,
    /// The negations around this point, outermost first: the goal and the node of each.
    negations: Vec<(Cell, usize)>,
    /// How many all-solutions and tabled calls are around it.
    inner_calls: usize,
    /// How many variables have names here.
    names: usize,
    is_used: bool,
}

struct Step {
    node: usize,
    is_tabled: bool,
    /// Whether the clauses applied to it are drawn.
    shows_clauses: bool,
    /// The hook under it before any clause was applied, and now.
    fresh: Hook,
    hook: Hook,
}

struct State {
    tree: Tree,
    size: usize,
    root: Hook,
    steps: Vec<Step>,
    names: Names,
    /// Negations whose goal has succeeded.
    refuted: Vec<usize>,
}

/// A handle on a tree in the making.
#[derive(Clone)]
pub struct Recorder(Rc<RefCell<State>>);

impl Recorder {
    /// It ends the query when the tree has `size` nodes.
    pub fn new(size: usize) -> Recorder {
        let (tree, root, steps, names, refuted) = Default::default();
        Recorder(Rc::new(RefCell::new(State {
            tree,
            size,
            root,
            steps,
            names,
            refuted,
        })))
    }

    /// Takes the names of the query's variables, and the query itself if no call will show it.
    pub fn begin(&self, machine: &mut Machine, goal: &Clause, variables: &[Cell]) {
        let mut state = self.0.borrow_mut();
        let named = variables
            .iter()
            .zip(&goal.var_names)
            .filter_map(|(&var, name)| Some((var, (*name)?.to_string())));
        state.names.0.extend(named);
        let query = machine.new_term_with(
            goal.term.view(),
            &mut variables.iter().copied().map(Some).collect(),
        );
        let mut goals = Vec::new();
        conjuncts(machine, query, &mut goals);
        let first = goals
            .first()
            .and_then(|&first| machine.terms().indicator(first));
        if let Some((";" | "|" | "->" | "*->" | "catch" | "call", _)) = first.map(Indicator::parts)
        {
            let selected = state.names.write(machine, goals[0], GOAL);
            let content = state.goals(machine, selected, &goals[1..]);
            state.root.parent = Some(state.leaf(content));
            state.root.is_used = false;
        }
        state.root.names = state.names.0.len();
    }

    pub fn answered(&self, machine: &mut Machine) {
        self.0.borrow_mut().succeed(machine, &[]);
    }

    /// The tree. Unless the query `is_exhausted`, the branch that it was on is left open. If it grew
    /// too large, only so many `rounds` of its loop are kept, unless that is zero.
    pub fn finish(&self, is_exhausted: bool, rounds: usize) -> Tree {
        let mut state = self.0.borrow_mut();
        if !is_exhausted && !state.hook().is_used {
            state.leaf(Content::Unexplored);
        }
        state.keep(0);
        if state.tree.nodes.is_empty() {
            state.leaf(Content::Failure);
        }
        if state.tree.is_cut && rounds > 0 {
            state.tree.cut_after(rounds);
        }
        let end = if is_exhausted {
            Content::Failure
        } else {
            Content::Unexplored
        };
        for (node, children) in state.tree.children().iter().enumerate() {
            if children.is_empty() && matches!(state.tree.nodes[node].content, Content::Goals(..)) {
                state.tree.add(Node {
                    parent: Some(node),
                    content: end.clone(),
                    ..Node::default()
                });
            }
        }
        std::mem::take(&mut state.tree)
    }
}

impl State {
    fn hook(&mut self) -> &mut Hook {
        self.steps
            .last_mut()
            .map_or(&mut self.root, |step| &mut step.hook)
    }

    /// Closes the steps that backtracking has undone.
    fn keep(&mut self, steps: usize) {
        while self.steps.len() > steps {
            self.fail_if_unused();
            self.steps.pop();
        }
    }

    fn fail_if_unused(&mut self) {
        if !self.hook().is_used {
            let end = self.hook().end.clone();
            self.leaf(end);
        }
    }

    /// Begins another way of solving the last step.
    fn branch(&mut self) {
        if self.hook().clause.is_some() {
            self.fail_if_unused();
        }
        self.steps
            .last_mut()
            .into_iter()
            .for_each(|step| step.hook = step.fresh.clone());
    }

    fn leaf(&mut self, content: Content) -> usize {
        self.hang(content, String::new())
    }

    fn hang(&mut self, content: Content, bindings: String) -> usize {
        let is_tabled = self.steps.last().is_some_and(|step| step.is_tabled);
        let hook = self.hook();
        hook.is_used = true;
        let (clause, source) = match (hook.label, &hook.clause) {
            (Some(label), _) => (label.into(), None),
            (None, Some(it)) => (format!("clause {}", it.number), it.location.clone()),
            (None, None) => Default::default(),
        };
        // What hangs from a tabled call after its clause is a suspended call going on.
        hook.label = is_tabled.then_some("resumed");
        let node = Node {
            parent: hook.parent,
            is_subsidiary: hook.is_subsidiary,
            clause,
            source,
            bindings,
            content,
            ..Node::default()
        };
        let parent = node.parent.or((!self.tree.nodes.is_empty()).then_some(0));
        self.tree.add(Node { parent, ..node })
    }

    /// Names the variables that are new since the last step, and returns what that step bound
    /// or constrained.
    fn bindings(&mut self, machine: &mut Machine, goals: impl Iterator<Item = Cell>) -> String {
        let (hook, step) = (self.hook().clone(), self.steps.len());
        self.names.0.truncate(hook.names);
        self.names.follow(machine);
        let clause = hook.clause.and_then(|applied| applied.source);
        if let (Some((goal, _)), Some(clause)) = (&hook.resolved, &clause) {
            self.names
                .learn(machine, clause, clause.head(), *goal, step);
        }
        for (goal, site) in goals.filter_map(|goal| machine.annotation(goal)) {
            self.names.learn(
                machine,
                &machine.site(site).clause,
                machine.site(site).goal(),
                goal,
                step,
            );
        }
        let Some((goal, vars)) = hook.resolved else {
            return String::new();
        };
        let mut changes = Vec::new();
        for &var in vars.iter().filter(|&&var| machine.deref(var) != var) {
            let (name, value) = (
                self.names.name(var, "_", 1),
                self.names.write(machine, var, 699),
            );
            changes.extend((name != value).then(|| format!("{name} = {value}")));
        }
        // Of a constraint that was just posted, only what it did to the domains is news.
        let record = machine.terms().indicator(goal).and_then(Record::of);
        let posts = record.is_some_and(|it| it.traits.constrains);
        let mut news = self.names.constraints(machine, &vars);
        if !news.is_empty() {
            let posted = self.names.write(machine, goal, GOAL);
            news.retain(|it| (it.0 || !posts) && it.1 != posted && !hook.constraints.contains(it));
        }
        let more = (news.len() > CONSTRAINTS).then(|| "...".to_owned());
        changes.extend(
            news.into_iter()
                .take(CONSTRAINTS)
                .map(|it| it.1)
                .chain(more),
        );
        changes.join(", ")
    }

    fn goals(&mut self, machine: &Machine, selected: String, pending: &[Cell]) -> Content {
        let write = |(index, &goal)| {
            if index < PENDING {
                self.names.write(machine, goal, GOAL)
            } else {
                "...".into()
            }
        };
        Content::Goals(selected, pending.iter().enumerate().map(write).collect())
    }

    /// Moves the hook out of the negations that are over. Returns how many it is still in.
    fn leave(&mut self, negations: &[Cell]) -> usize {
        let hook = self.hook().clone();
        let common = hook
            .negations
            .iter()
            .zip(negations)
            .take_while(|((old, _), new)| old == *new)
            .count();
        if let Some(&(_, node)) = hook.negations.get(common) {
            self.fail_if_unused();
            // If the negation failed, this is another branch of what led to it.
            let parent = if self.refuted.contains(&node) {
                self.tree.nodes[node].parent
            } else {
                Some(node)
            };
            let negations = hook.negations[..common].to_vec();
            *self.hook() = Hook {
                parent,
                negations,
                names: hook.names,
                inner_calls: hook.inner_calls,
                ..Hook::default()
            };
        }
        common
    }

    fn succeed(&mut self, machine: &mut Machine, negations: &[Cell]) {
        self.leave(negations);
        let bindings = self.bindings(machine, std::iter::empty());
        let content = match tabling::answer_is_undefined(machine) {
            true => Content::Undefined,
            false => Content::Success,
        };
        self.hang(content, bindings);
    }

    fn select(&mut self, machine: &mut Machine, call: &Call) {
        let (name, args) = (
            machine.procedure(call.procedure).indicator.name,
            machine.arguments(call.procedure).to_vec(),
        );
        let (goal, waits) = (machine.new_compound(name, &args), Waits::of(machine));
        let entered = self.leave(&waits.negations());
        let waiting = waits
            .runs
            .iter()
            .flat_map(|(negated, run)| negated.iter().chain(run))
            .copied();
        let mut bindings = self.bindings(machine, waiting);
        if let Some(site) = call.site.map(|site| machine.site(site)) {
            self.names
                .learn(machine, &site.clause, site.goal(), goal, self.steps.len());
        }
        let negations = waits
            .runs
            .iter()
            .rev()
            .filter_map(|(negated, run)| Some(((*negated)?, run)));
        for (negated, run) in negations.skip(entered) {
            let selected = format!("\\+ {}", self.names.write(machine, negated, 900));
            let content = self.goals(machine, selected, run);
            let (node, names) = (
                self.hang(content, std::mem::take(&mut bindings)),
                self.names.0.len(),
            );
            let hook = self.hook();
            hook.negations.push((negated, node));
            (
                hook.parent,
                hook.is_subsidiary,
                hook.clause,
                hook.resolved,
                hook.names,
            ) = (Some(node), true, None, None, names);
        }
        let mut hook = self.hook().clone();
        self.hook().is_subsidiary |= waits.inner_calls > hook.inner_calls;
        let selected = self.names.write(machine, goal, GOAL);
        let content = self.goals(machine, selected, &waits.runs[0].1);
        let node = self.hang(content, bindings);
        self.hook().is_subsidiary = hook.is_subsidiary;
        let procedure = machine.procedure(call.procedure);
        // The goal under a `tnot/1` is called by the driver, and only its clauses are seen.
        let is_driven = call
            .site
            .is_some_and(|site| machine.site(site).clause.indicator().name == atom!("$produce"));
        let (is_tabled, predicate) = (procedure.tabled && !is_driven, procedure.indicator);
        let is_tnot = procedure.is_tnot();
        let vars = machine.terms().snapshot(goal, 100).vars;
        let constraints = self.names.constraints(machine, &vars);
        hook = Hook {
            end: match predicate.parts() {
                ("throw", 1) => Content::Exception,
                _ if (is_tabled || is_tnot) && tabling::is_evaluating(machine) => {
                    Content::Suspended
                }
                _ => Content::Failure,
            },
            parent: Some(node),
            resolved: Some((goal, vars)),
            constraints,
            negations: hook.negations,
            inner_calls: waits.inner_calls,
            names: self.names.0.len(),
            ..Hook::default()
        };
        self.steps.push(Step {
            node,
            is_tabled,
            shows_clauses: !is_tnot,
            fresh: hook.clone(),
            hook,
        });
    }

    /// Takes a step of the library's inner workings, whose results hang from the goal that it serves.
    fn pass_over(&mut self) {
        self.hook().is_used = true;
        let hook = Hook {
            clause: None,
            ..self.hook().clone()
        };
        self.steps.push(Step {
            node: hook.parent.unwrap_or(0),
            is_tabled: false,
            shows_clauses: false,
            fresh: hook.clone(),
            hook,
        });
    }

    fn check_size(&mut self) -> Result<()> {
        self.tree.is_cut |= self.tree.nodes.len() >= self.size;
        if self.tree.is_cut {
            Err(Exception::Abort(Abort::Interrupted))
        } else {
            Ok(())
        }
    }
}

impl StepListener for Recorder {
    fn call(&mut self, machine: &mut Machine, step: usize, call: &Call) -> Result<()> {
        let mut state = self.0.borrow_mut();
        state.keep(step);
        let procedure = machine.procedure(call.procedure);
        let is_in_library = call
            .site
            .is_some_and(|site| machine.site(site).scope == Scope::Library);
        let is_plumbing = procedure.shown_as != procedure.indicator
            || is_in_library && procedure.builtin().is_some();
        state.check_size().map(|()| {
            if is_plumbing {
                state.pass_over()
            } else {
                state.select(machine, call)
            }
        })
    }

    fn apply(&mut self, machine: &mut Machine, step: usize, clause: &Application) -> Result<()> {
        let mut state = self.0.borrow_mut();
        if step + 1 == state.steps.len() && state.steps[step].shows_clauses {
            state.branch();
            state.hook().clause = Some(clause.into());
            state.hook().end = Content::Failure;
            if clause.is_fact && state.steps[step].is_tabled {
                state.hook().is_subsidiary = true;
                let bindings = state.bindings(machine, std::iter::empty());
                state.hang(Content::Success, bindings);
            }
        }
        state.check_size()
    }

    fn exit(&mut self, machine: &mut Machine, step: usize) -> Result<()> {
        if let Some(step) = (self.0.borrow_mut().steps.get_mut(step)).filter(|step| step.is_tabled)
        {
            step.hook = Hook {
                label: Some("table"),
                end: Content::Failure,
                ..step.fresh.clone()
            };
        }
        // The tree under a negation or an inner call succeeds when its last goal exits.
        let waits = Waits::of(machine);
        let nearest = machine.continuation().find(|waiting| {
            !matches!(
                waiting,
                Waiting::Goal(_) | Waiting::Condition { .. } | Waiting::Other
            )
        });
        let is_last = matches!(nearest, Some(Waiting::Negation | Waiting::Code(_)));
        if is_last && waits.runs[0].1.iter().all(|&goal| goal == Atom::CUT.into()) {
            let mut state = self.0.borrow_mut();
            state.succeed(machine, &waits.negations());
            if let Some(&(_, node)) = state
                .hook()
                .negations
                .last()
                .filter(|_| waits.runs[1].0.is_some())
            {
                state.refuted.push(node);
                state.tree.add(Node {
                    parent: Some(node),
                    content: Content::Failure,
                    ..Node::default()
                });
            }
        }
        Ok(())
    }

    fn retry(&mut self, _: &mut Machine, _: &Call) -> Result<()> {
        let mut state = self.0.borrow_mut();
        state.fail_if_unused();
        state.branch();
        state.check_size()
    }

    fn backtracked(&mut self, steps: usize) {
        self.0.borrow_mut().keep(steps);
    }

    fn flagged(&mut self, steps: &[usize], action: Action) {
        let mut state = self.0.borrow_mut();
        let nodes: Vec<_> = steps
            .iter()
            .filter_map(|&step| Some(state.steps.get(step)?.node))
            .collect();
        state.tree.mark_loop(&nodes);
        // A loop found on redo belongs to no clause of the last step.
        if state.hook().is_used {
            state.hook().clause = None;
        }
        match action {
            Action::Stop => _ = state.leaf(Content::Loop),
            Action::Prune => _ = state.leaf(Content::Pruned),
            Action::Warn | Action::Ask => {}
        }
    }
}
