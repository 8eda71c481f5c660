//! Laying a clause out as people write it: a goal to a line, and branches in blocks.

use rustc_hash::FxHashSet;

use super::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use super::{Dialect, Operators, WriteOptions, end_clause, letter_name, write_term};
use crate::term::{Atom, Term, atom};

const INDENT: usize = 4;
/// Blocks that nest deeper than this are written on one line, which bounds the recursion.
const MAX_INDENT: usize = 20 * INDENT;

/// The text of a clause, with its dot and a new line. A variable without a name in `names` is
/// `_` if it occurs once, and else gets a letter.
pub fn portray_clause(clause: Term, operators: &Operators, names: &[Option<Atom>]) -> String {
    lay_out(clause, operators, names, true)
}

/// The same, but `'$VAR'(1)` stays as it is, so that the text reads back as the same clause.
pub fn clause_source(clause: Term, operators: &Operators, names: &[Option<Atom>]) -> String {
    lay_out(clause, operators, names, false)
}

fn lay_out(
    clause: Term,
    operators: &Operators,
    names: &[Option<Atom>],
    numbervars: bool,
) -> String {
    let mut layout = Layout {
        operators,
        numbervars,
        names: name_variables(clause, names),
        text: String::new(),
    };
    let matching = (operators.dialect == Dialect::Swi).then(|| atom!("=>"));
    let rule = [Atom::NECK, Atom::GRAMMAR_NECK]
        .into_iter()
        .chain(matching)
        .find_map(|neck| Some((neck, clause.split(neck)?)));
    match (rule, clause.split(Atom::NECK)) {
        (Some((Atom::NECK, [head, body])), _) if body.as_atom() == Some(Atom::TRUE) => {
            layout.term(head, MAX_PRIORITY)
        }
        (Some((neck, [head, body])), _) => {
            layout.operand(head, MAX_PRIORITY - 1);
            layout.text += &format!(" {neck}");
            layout.new_line(INDENT);
            layout.conjunction(body, INDENT);
        }
        (_, Some([goal])) => {
            layout.text += ":- ";
            layout.operand(goal, MAX_PRIORITY - 1);
        }
        _ => layout.term(clause, MAX_PRIORITY),
    }
    end_clause(&mut layout.text);
    layout.text + "\n"
}

/// A variable that has no given name is `_` if it occurs once, and else gets a letter.
pub fn name_variables(clause: Term, given: &[Option<Atom>]) -> Vec<String> {
    let mut occurrences = vec![0usize; clause.var_bound() as usize];
    clause.vars().for_each(|var| occurrences[var as usize] += 1);
    let numbered =
        (0..clause.size()).filter_map(|at| clause.at(at).split::<1>(Atom::VAR)?[0].as_int());
    let mut taken: FxHashSet<String> = numbered.map(|number| letter_name(number as u64)).collect();
    taken.extend(given.iter().flatten().map(Atom::to_string));
    let mut letters = (0..).map(letter_name).filter(|name| !taken.contains(name));
    let name = |(var, count)| match given.get(var) {
        Some(&Some::<Atom>(name)) => name.to_string(),
        _ if count > 1 => letters.next().unwrap_or_default(),
        _ => "_".into(),
    };
    occurrences.into_iter().enumerate().map(name).collect()
}

struct Layout<'a> {
    operators: &'a Operators,
    numbervars: bool,
    names: Vec<String>,
    text: String,
}

impl Layout<'_> {
    fn term(&mut self, term: Term, priority: u16) {
        let name = |var: u32| self.names[var as usize].clone();
        let options = WriteOptions {
            priority,
            numbervars: self.numbervars,
            tight: self.numbervars && self.operators.dialect == Dialect::Swi,
            var_name: Some(&name),
            ..WriteOptions::SPACED
        };
        self.text += &write_term(term, self.operators, &options);
    }

    /// As `term`, but an operator that stands alone gets parentheses.
    fn operand(&mut self, term: Term, priority: u16) {
        self.term(
            term,
            if term.as_atom().is_some() {
                0
            } else {
                priority
            },
        );
    }

    fn new_line(&mut self, indent: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
    }

    fn conjunction(&mut self, body: Term, indent: usize) {
        let (goals, last) = body.spine(Atom::COMMA);
        for goal in goals {
            self.goal(goal, indent);
            self.text.push(',');
            self.new_line(indent);
        }
        self.goal(last, indent);
    }

    fn goal(&mut self, goal: Term, indent: usize) {
        match goal.split(Atom::NOT) {
            _ if indent > MAX_INDENT => self.operand(goal, ARGUMENT_PRIORITY),
            Some([negated]) => {
                self.text += "\\+ ";
                if is_control(negated) {
                    self.block(negated, indent + "\\+ ".len());
                } else {
                    self.operand(negated, 900);
                }
            }
            None if is_control(goal) => self.block(goal, indent),
            None => self.operand(goal, ARGUMENT_PRIORITY),
        }
    }

    fn block(&mut self, goal: Term, indent: usize) {
        let (mut branches, last) = goal.spine(Atom::SEMICOLON);
        branches.push(last);
        for (index, mut branch) in branches.into_iter().enumerate() {
            self.text += &format!("{:INDENT$}", if index == 0 { "(" } else { ";" });
            let arrows = [Atom::ARROW, Atom::SOFT_ARROW];
            if let Some((arrow, [condition, then])) = arrows
                .into_iter()
                .find_map(|arrow| Some((arrow, branch.split(arrow)?)))
            {
                self.conjunction(condition, indent + INDENT);
                self.new_line(indent);
                self.text += &format!("{:INDENT$}", arrow.as_str());
                branch = then;
            }
            self.conjunction(branch, indent + INDENT);
            self.new_line(indent);
        }
        self.text.push(')');
    }
}

fn is_control(goal: Term) -> bool {
    let connectives = [Atom::COMMA, Atom::SEMICOLON, Atom::ARROW, Atom::SOFT_ARROW];
    connectives
        .into_iter()
        .any(|name| goal.split::<2>(name).is_some())
}
