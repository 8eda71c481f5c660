//! Whether the body of a test does what its options expect, and if not, why.

use std::time::{Duration, Instant};

use super::attempt::{Attempt, Ran};
use crate::builtins::io::Streams;
use crate::interpreter::Outcome;
use crate::machine::{Cell, Resource};
use crate::program::Diagnostic;
use crate::term::{Atom, Indicator, Term, atom};

/// The time that goes into finding the goal at which a test failed.
const SEARCH: Duration = Duration::from_secs(1);

enum Expectation<'a> {
    /// A solution, of which these conditions hold.
    Success(Vec<Term<'a>>),
    Failure,
    /// A ball, as `throws/1` or `error/1,2` describes it.
    Exception(Term<'a>),
    /// A comparison of all solutions with a list, and whether both are sorted first.
    Solutions(Term<'a>, bool),
}

impl<'a> Attempt<'a> {
    /// The error is an option that means nothing.
    fn expectation(&self) -> Result<Expectation<'a>, Term<'a>> {
        let (mut conditions, mut other) = (Vec::new(), None);
        for &option in &self.options {
            match option.indicator().map_or(("", 0), Indicator::parts) {
                ("true", 1) => conditions.push(option.at(1)),
                ("=" | "==" | "=:=" | "=@=" | "\\=" | "\\==", 2) => conditions.push(option),
                ("fail" | "false", 0) => other = Some(Expectation::Failure),
                ("throws", 1) | ("error", 1 | 2) => other = Some(Expectation::Exception(option)),
                (name @ ("all" | "set"), 1) if option.at(1).args().count() == 2 => {
                    other = Some(Expectation::Solutions(option.at(1), name == "set"))
                }
                ("true" | "nondet", 0) => {}
                (
                    "blocked" | "fixme" | "condition" | "setup" | "cleanup" | "forall" | "timeout"
                    | "sto" | "occurs_check",
                    1,
                ) => {}
                _ => return Err(option),
            }
        }
        Ok(other.unwrap_or(Expectation::Success(conditions)))
    }

    pub(super) fn judge(&mut self) -> Ran {
        let passes = match self.expectation() {
            Ok(Expectation::Success(conditions)) => self.succeeds(&conditions)?,
            Ok(Expectation::Failure) => self.has_no_solution(None)?,
            Ok(Expectation::Exception(option)) => self.has_no_solution(Some(option))?,
            Ok(Expectation::Solutions(comparison, sorts)) => {
                self.has_solutions(comparison, sorts)?
            }
            Err(option) => {
                let help = "write a condition on the answer as `true(Condition)`";
                self.fail_at(
                    option,
                    "this is no option of a test",
                    Some(help.into()),
                    None,
                );
                false
            }
        };
        self.tally.passed += usize::from(passes);
        Ok(())
    }

    fn succeeds(&mut self, conditions: &[Term]) -> Ran<bool> {
        let state = self.machine.outside_state();
        let mut run = self.begin(&[self.clause.body_term()]);
        if !run.advance(self.machine) {
            if self.finish(run, "it")? {
                self.blame(state == self.machine.outside_state());
            }
            return Ok(false);
        }
        let checked = conditions
            .iter()
            .try_fold(true, |so_far, &it| Ok(so_far && self.holds(it)?));
        let may_have_more = !run.is_exhausted()
            && !self
                .options
                .iter()
                .any(|it| it.as_atom() == Some(atom!("nondet")));
        run.end(self.machine);
        if may_have_more && checked == Ok(true) {
            let warning = Diagnostic::warning(
                "test",
                format!("{} passed, but left a choice point", self.title),
            );
            let help = "if it may have more answers, give it the option `nondet`";
            self.machine.warn(
                warning
                    .at(self.clause.locate(self.clause.head()))
                    .with_help(help),
            );
        }
        checked
    }

    fn holds(&mut self, condition: Term) -> Ran<bool> {
        let mut run = self.begin(&[condition]);
        let holds = run.advance(self.machine);
        if self.finish(run, "its check")? && !holds {
            let instance = self.instance(condition);
            let help = format!("{} is false", self.show(instance));
            self.fail_at(condition, "the answer is wrong", Some(help), None);
        }
        Ok(holds)
    }

    /// Reports a body that has no solution. If it may run again, the first goal that is never passed is named.
    fn blame(&mut self, may_repeat: bool) {
        let (mut goals, last) = self.clause.body_term().spine(Atom::COMMA);
        goals.push(last);
        let streams = std::mem::replace(self.machine.state(), Streams::sandbox());
        let (deadline, soon) = (self.machine.limits.deadline, Instant::now() + SEARCH);
        self.machine.limits.deadline = Some(deadline.map_or(soon, |it| it.min(soon)));
        let mut culprit =
            (may_repeat || goals.len() == 1).then(|| (goals[0], self.show_part(goals[0])));
        for count in (1..goals.len()).rev().filter(|_| may_repeat) {
            let mut run = self.begin(&goals[..count]);
            let found = run
                .advance(self.machine)
                .then(|| (goals[count], self.show_part(goals[count])));
            if !matches!(run.end(self.machine).outcome, Outcome::Exhausted) || found.is_some() {
                culprit = found;
                break;
            }
        }
        (*self.machine.state(), self.machine.limits.deadline) = (streams, deadline);
        match culprit {
            Some((goal, shown)) => self.fail_at(
                goal,
                "this goal has no solution",
                Some(format!("{shown} is false")),
                None,
            ),
            None => self.fail("it has no solution", None, None),
        }
    }

    fn show_part(&mut self, part: Term) -> String {
        let instance = self.instance(part);
        self.show(instance)
    }

    /// Whether it fails, or else raises the exception that an option describes.
    fn has_no_solution(&mut self, exception: Option<Term>) -> Ran<bool> {
        let body = self.clause.body_term();
        let mut run = self.begin(&[body]);
        let solution = run.advance(self.machine).then(|| self.show_part(body));
        let summary = run.end(self.machine);
        let expected = exception.map(|option| self.expected_ball(option));
        let wish = expected.map_or("fail".into(), |ball| format!("raise {}", self.show(ball)));
        let ball = match &summary.outcome {
            Outcome::Error { ball, .. } => Some(self.machine.new_term(ball.view())),
            Outcome::Memory => {
                let formal = self
                    .machine
                    .new_compound(atom!("resource_error"), &[Resource::Memory.into()]);
                Some(self.error_term(formal))
            }
            _ => None,
        };
        match (expected.zip(ball), solution) {
            (Some((expected, ball)), _) if self.ask(atom!("subsumes_term"), &[expected, ball]) => {
                return Ok(true);
            }
            (Some((_, ball)), _) => {
                let help = format!("it should {wish}, but raised {}", self.show(ball));
                self.fail("it raised the wrong exception", Some(help), None)
            }
            (_, Some(solution)) => self.fail(
                &format!("it should {wish}, but has a solution"),
                Some(format!("{solution} is true")),
                None,
            ),
            _ if !self.review(&summary, "it")? => {}
            _ if exception.is_none() => return Ok(true),
            _ => self.fail(&format!("it should {wish}, but just fails"), None, None),
        }
        Ok(false)
    }

    fn expected_ball(&mut self, option: Term) -> Cell {
        match (option.split(atom!("throws")), option.split(Atom::ERROR)) {
            (Some([ball]), _) => self.instance(ball),
            (_, Some([formal])) => {
                let formal = self.instance(formal);
                self.error_term(formal)
            }
            _ => self.instance(option),
        }
    }

    fn error_term(&mut self, formal: Cell) -> Cell {
        let context = self.machine.new_var();
        self.machine.new_compound(Atom::ERROR, &[formal, context])
    }

    fn has_solutions(&mut self, comparison: Term, sorts: bool) -> Ran<bool> {
        let (parts, mut solutions): (Vec<_>, _) = (comparison.args().collect(), Vec::new());
        let (template, mut run) = (
            self.instance(parts[0]),
            self.begin(&[self.clause.body_term()]),
        );
        let mut cells = 0;
        while run.advance(self.machine) {
            let solution = self.machine.store(&[template]);
            cells += solution.cells().len() + 2;
            solutions.push(solution);
            if cells * size_of::<Cell>() > self.machine.limits.memory / 2 {
                run.stop(Outcome::Memory);
            }
        }
        if !self.finish(run, "it")? {
            return Ok(false);
        }
        let found: Vec<_> = solutions
            .iter()
            .map(|it| self.machine.restore(it))
            .collect();
        let mut lists = [self.machine.new_list(found), self.instance(parts[1])];
        for list in lists.iter_mut().filter(|_| sorts) {
            let sorted = self.machine.new_var();
            if self.ask(atom!("sort"), &[*list, sorted]) {
                *list = sorted;
            }
        }
        let name = comparison.indicator().map_or(Atom::EQUALS, |it| it.name);
        let [found, expected] = lists.map(|it| self.machine.terms().list(it).0);
        let holds = match name.as_str() {
            "=:=" => {
                found.len() == expected.len()
                    && found
                        .iter()
                        .zip(expected)
                        .all(|(&a, b)| self.ask(name, &[a, b]))
            }
            _ => self.ask(name, &lists),
        };
        if !holds {
            let [found, expected] = lists.map(|it| self.show(it));
            self.fail_at(
                comparison,
                "the answers are wrong",
                Some(format!("expected {expected}, found {found}")),
                None,
            );
        }
        Ok(holds)
    }

    /// Calls a built-in. An error counts as no.
    fn ask(&mut self, name: Atom, args: &[Cell]) -> bool {
        let goal = self.machine.new_compound(name, args);
        self.machine.solve_once(goal).unwrap_or(false)
    }
}
