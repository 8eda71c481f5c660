//! Translating grammar rules into clauses (ISO/IEC TS 13211-3).
//!
//! The translation is steadfast: the rest of the input is unified only after every cut and goal.
//! Terminals that begin a rule go into its head, where indexing sees them.

use super::Clause;
use super::rewrite::Rewrite;
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term, atom};

/// Why a rule cannot be translated, with the part at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GrammarError {
    #[error("the head of a grammar rule must be a name, not a variable")]
    UnboundHead,
    #[error("a part of this grammar rule is neither a non-terminal nor a list")]
    NotCallable(FlatTerm),
    #[error("the terminals of a grammar rule must be a complete list")]
    NotList(FlatTerm),
}

/// The clause for `Head --> Body` or `Head, Pushback --> Body`.
pub fn translate_rule(rule: &Clause) -> Result<Clause, GrammarError> {
    let whole = rule.term.view();
    let [left, body] = whole
        .split(Atom::GRAMMAR_NECK)
        .ok_or_else(|| not_callable(whole))?;
    let (head, pushback) = match left.split(Atom::COMMA) {
        Some([head, pushback]) => (head, Some(pushback)),
        None => (left, None),
    };
    if head.as_var().is_some() {
        return Err(GrammarError::UnboundHead);
    }
    let (leading, remaining) = match body.split(Atom::COMMA) {
        Some([first, rest]) if is_list(first) => (terminals(first)?, Some(rest)),
        _ if is_list(body) => (terminals(body)?, None),
        _ => (Vec::new(), Some(body)),
    };
    let first_state = whole.var_bound();
    // Moving the parts of a cyclic term would break its back-references.
    if whole.is_cyclic() {
        return Err(not_callable(whole));
    }
    let mut translator = Translator {
        clause: Rewrite::new(rule),
        next_state: first_state,
    };
    let before = translator.fresh();
    let after = if remaining.is_some() {
        translator.fresh()
    } else {
        before
    };
    let rest = if pushback.is_some() {
        translator.fresh()
    } else {
        after
    };

    if remaining.is_some() || pushback.is_some() {
        translator.clause.open(Atom::NECK, 2, whole);
    }
    translator.extend(head)?;
    translator.list(&leading, before, body);
    translator.clause.var(rest, head);
    if remaining.is_some() && pushback.is_some() {
        translator.clause.open(Atom::COMMA, 2, body);
    }
    if let Some(remaining) = remaining {
        translator.body(remaining, before, after)?;
    }
    if let Some(pushback) = pushback {
        translator.unify(rest, &terminals(pushback)?, after, pushback);
    }
    let numbered = (0..).map(|number| Atom::new(&format!("S{number}")));
    let mut unused = numbered.filter(|&name| !rule.var_names.contains(&Some(name)));
    Ok(translator.clause.finish(|var| match var {
        _ if var < first_state => rule.var_name(var),
        _ if var == rest && !rule.var_names.contains(&Some(atom!("S"))) => Some(atom!("S")),
        _ => unused.next(),
    }))
}

/// The goal that parses `body` from the list `before`, leaving `after`. Variables keep their numbers.
pub fn translate_body(body: Term, before: Term, after: Term) -> Result<FlatTerm, GrammarError> {
    let original = Clause::bare(FlatTerm::atom(Atom::TRUE));
    let next_state = body
        .var_bound()
        .max(before.var_bound())
        .max(after.var_bound());
    let mut translator = Translator {
        clause: Rewrite::new(&original),
        next_state,
    };
    let [before, after] =
        [before, after].map(|list| list.as_var().unwrap_or_else(|| translator.name_list(list)));
    translator.body(body, before, after)?;
    Ok(translator.clause.into_term())
}

/// Each state between two parts of a body is a variable for the input that is left there.
struct Translator<'a> {
    clause: Rewrite<'a>,
    next_state: u32,
}

#[derive(Clone, Copy)]
enum Terminal<'t> {
    Written(Term<'t>),
    /// One of a string, which stands for its codes.
    Character(char),
}

enum Task<'t> {
    /// A part of the body, between two states.
    Part(Term<'t>, u32, u32),
    /// The two states are the same.
    Join(Term<'t>, u32, u32),
}

impl Translator<'_> {
    fn fresh(&mut self) -> u32 {
        self.next_state += 1;
        self.next_state - 1
    }

    /// Writes `State = list, ` and gives the state.
    fn name_list(&mut self, list: Term) -> u32 {
        let state = self.fresh();
        self.clause.open(Atom::COMMA, 2, list);
        self.clause.open(Atom::EQUALS, 2, list);
        self.clause.var(state, list);
        self.clause.copy(list);
        state
    }

    fn body(&mut self, body: Term, before: u32, after: u32) -> Result<(), GrammarError> {
        let mut tasks = vec![Task::Part(body, before, after)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Part(part, before, after) => self.part(part, before, after, &mut tasks)?,
                Task::Join(part, before, after) => self.unify(before, &[], after, part),
            }
        }
        Ok(())
    }

    fn part<'t>(
        &mut self,
        part: Term<'t>,
        before: u32,
        after: u32,
        tasks: &mut Vec<Task<'t>>,
    ) -> Result<(), GrammarError> {
        let mut args = part.args();
        match (part.root(), args.next(), args.next(), args.next()) {
            _ if is_list(part) => self.unify(before, &terminals(part)?, after, part),
            _ if let Some(goal) = plain_goal(part) => {
                self.clause.open(Atom::COMMA, 2, part);
                self.clause.copy(goal);
                tasks.push(Task::Join(part, before, after));
            }
            (Symbol::Atom(Atom::CURLY), ..) => tasks.push(Task::Join(part, before, after)),
            (
                &Symbol::Struct {
                    name: name @ (Atom::COMMA | Atom::ARROW | Atom::SOFT_ARROW),
                    ..
                },
                Some(first),
                Some(second),
                None,
            ) => {
                self.clause.open(name, 2, part);
                if let Some(goal) = plain_goal(first) {
                    self.clause.copy(goal);
                    tasks.push(Task::Part(second, before, after));
                } else {
                    let middle = self.fresh();
                    tasks.extend([
                        Task::Part(second, middle, after),
                        Task::Part(first, before, middle),
                    ]);
                }
            }
            (
                Symbol::Struct {
                    name: Atom::SEMICOLON | Atom::BAR,
                    ..
                },
                Some(left),
                Some(right),
                None,
            ) => {
                self.clause.open(Atom::SEMICOLON, 2, part);
                tasks.extend([right, left].map(|branch| Task::Part(branch, before, after)));
            }
            (
                Symbol::Struct {
                    name: Atom::NOT, ..
                },
                Some(negated),
                None,
                _,
            ) => {
                self.clause.open(Atom::COMMA, 2, part);
                self.clause.open(Atom::NOT, 1, part);
                tasks.extend([
                    Task::Join(part, before, after),
                    Task::Part(negated, before, self.fresh()),
                ]);
            }
            (
                Symbol::Struct {
                    name: Atom::COLON, ..
                },
                Some(module),
                Some(inner),
                None,
            ) => {
                self.clause.open(Atom::COLON, 2, part);
                self.clause.copy(module);
                tasks.push(Task::Part(inner, before, after));
            }
            (root, ..) => {
                if let Symbol::Var(_) = root {
                    self.clause.open(atom!("phrase"), 3, part);
                    self.clause.copy(part);
                } else {
                    self.extend(part)?;
                }
                self.clause.var(before, part);
                self.clause.var(after, part);
            }
        }
        Ok(())
    }

    /// Writes a non-terminal, all but its last two arguments.
    fn extend(&mut self, non_terminal: Term) -> Result<(), GrammarError> {
        let indicator = non_terminal.indicator().filter(|_| !is_list(non_terminal));
        let Indicator { name, arity } = indicator.ok_or_else(|| not_callable(non_terminal))?;
        self.clause.open(name, arity + 2, non_terminal);
        non_terminal.args().for_each(|arg| self.clause.copy(arg));
        Ok(())
    }

    /// Writes `Before = [terminals...|After]`.
    fn unify(&mut self, before: u32, terminals: &[Terminal], after: u32, from: Term) {
        self.clause.open(Atom::EQUALS, 2, from);
        self.clause.var(before, from);
        self.list(terminals, after, from);
    }

    fn list(&mut self, terminals: &[Terminal], tail: u32, from: Term) {
        for &terminal in terminals {
            self.clause.open(Atom::DOT, 2, from);
            match terminal {
                Terminal::Written(term) => self.clause.copy(term),
                Terminal::Character(character) => {
                    self.clause.leaf(Symbol::Int(character as i64), from)
                }
            }
        }
        self.clause.var(tail, from);
    }
}

/// The goal of a cut or of `{Goal}`, which take no input.
fn plain_goal(part: Term) -> Option<Term> {
    let cut = (part.as_atom() == Some(Atom::CUT)).then_some(part);
    cut.or_else(|| part.split(Atom::CURLY).map(|[goal]| goal))
}

fn is_list(part: Term) -> bool {
    matches!(part.root(), Symbol::Atom(Atom::NIL) | Symbol::Str(_))
        || part.split::<2>(Atom::DOT).is_some()
}

fn terminals(list: Term) -> Result<Vec<Terminal>, GrammarError> {
    if let Symbol::Str(text) = list.root() {
        return Ok(text.chars().map(Terminal::Character).collect());
    }
    match list.list() {
        (elements, tail) if tail.as_atom() == Some(Atom::NIL) => {
            Ok(elements.into_iter().map(Terminal::Written).collect())
        }
        _ => Err(GrammarError::NotList(list.to_flat())),
    }
}

fn not_callable(part: Term) -> GrammarError {
    GrammarError::NotCallable(part.to_flat())
}
