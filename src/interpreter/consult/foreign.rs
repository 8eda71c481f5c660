//! Telling the user, once, that a file was written for SWI-Prolog's strings or for a part that Lariat lacks.

use super::Load;
use crate::program::{Absent, Clause, Diagnostic, Severity, calls};
use crate::syntax::{Dialect, DoubleQuotes, Location, ReadFlags, SyntaxError, writeq};
use crate::term::{Indicator, Term, atom};

/// The predicates that give strings in SWI-Prolog, and at which argument, from 0.
const STRING_MAKERS: &[(&str, usize)] = &[
    ("atom_string", 1),
    ("number_string", 1),
    ("read_line_to_string", 1),
    ("split_string", 3),
    ("string_chars", 0),
    ("string_codes", 0),
    ("string_concat", 2),
    ("string_lower", 1),
    ("string_upper", 1),
    ("sub_string", 4),
    ("term_string", 1),
    ("text_concat", 2),
];

#[derive(Default)]
struct HasWarnedOfStrings(bool);

impl Load<'_> {
    /// Warns of the first clause or directive that takes a `"text"` for a string where it is a list of codes.
    pub(super) fn look_for_strings(&mut self, written: &Clause, flags: &ReadFlags) {
        let has_codes = flags.dialect == Dialect::Lariat
            && flags.double_quotes == DoubleQuotes::Codes
            && !flags.iso;
        if has_codes
            && written
                .location
                .as_ref()
                .is_some_and(|at| at.text().contains('"'))
            && !self.machine.state::<HasWarnedOfStrings>().0
            && self.dry().is_none()
            && let Some((text, effect)) = misread_text(written)
        {
            self.machine.state::<HasWarnedOfStrings>().0 = true;
            let message = format!(
                "this looks written for SWI-Prolog: here a \"text\" is a list of codes, so {effect}"
            );
            let help = "run it with `--dialect swi`, or begin it with `:- expects_dialect(swi).`; \
                that line in lariat/init.pl, in your configuration folder, makes it the default";
            self.report(
                Diagnostic::warning("dialect", message)
                    .at(written.locate(text))
                    .with_help(help),
            );
        }
    }

    /// Whether a directive needs something absent, and so is passed over.
    pub(super) fn needs_absent(&mut self, directive: &Clause) -> bool {
        let goal = directive.term.view();
        let absent = match goal.indicator() {
            Some(called) if matches!(called.parts(), ("use_module" | "ensure_loaded", 1 | 2)) => {
                (goal.at(1).split(atom!("library")))
                    .and_then(|[name]| Absent::with_library(&writeq(name)))
            }
            called => (called.filter(|&it| self.machine.find(it).is_none()))
                .and_then(|it| Absent::with_predicate(it.name)),
        };
        absent
            .inspect(|it| self.tell_of(it, directive.location.clone()))
            .is_some()
    }

    /// Whether a syntax error is due to something absent, which then stands for it.
    pub(super) fn is_due_to_absent(&mut self, error: &Diagnostic) -> bool {
        let has_dict = error.message.ends_with(SyntaxError::NO_DICTS);
        if has_dict {
            self.tell_of(&Absent::DICTS, error.location.clone());
        }
        // An analysis must know of every clause that is lost.
        (has_dict || self.told.contains(&&Absent::CHR)) && self.dry().is_none()
    }

    fn tell_of(&mut self, absent: &'static Absent, location: Option<Location>) {
        if !self.told.contains(&absent) {
            self.told.push(absent);
            let loses_clauses = [Absent::DICTS, Absent::CHR].contains(absent);
            let message = format!(
                "this file needs SWI-Prolog's {}, which Lariat does not have",
                absent.name
            );
            self.report(Diagnostic {
                severity: if loses_clauses {
                    Severity::Error
                } else {
                    Severity::Warning
                },
                ..Diagnostic::warning("library", message)
                    .at(location)
                    .with_help("the rest of the file is loaded")
            });
        }
    }
}

/// A text in double quotes that is printed, or compared with what a string predicate gave, and what comes of it.
fn misread_text(written: &Clause) -> Option<(Term<'_>, &'static str)> {
    let whole = written.term.view();
    let is_rule = matches!(
        whole.indicator()?.parts(),
        (":-" | "?-", 1) | (":-" | "=>", 2)
    );
    let goals: Vec<_> = calls(whole.args().last().filter(|_| is_rule)?)
        .iter()
        .map(|it| it.goal)
        .collect();
    let is_text = |part: &Term| {
        part.size() > 1
            && written
                .locate(*part)
                .is_some_and(|at| at.text().starts_with('"'))
    };
    let is_string = |side: Term| {
        let made = goals.iter().filter_map(|goal| {
            let name = goal.indicator()?.name.as_str();
            goal.args()
                .nth(STRING_MAKERS.iter().find(|it| it.0 == name)?.1)
        });
        side.as_var()
            .is_some_and(|var| made.flat_map(Term::vars).any(|it| it == var))
    };
    goals.iter().find_map(|goal| {
        let args: Vec<_> = goal.args().collect();
        match (
            goal.indicator().map_or(("", 0), Indicator::parts).0,
            &args[..],
        ) {
            ("write" | "writeln" | "print", [text] | [_, text]) if is_text(text) => {
                Some((*text, "this prints numbers"))
            }
            ("==" | "\\==" | "=" | "\\=", &[a, b]) => {
                let (text, _) = [(a, b), (b, a)]
                    .into_iter()
                    .find(|(text, other)| is_text(text) && is_string(*other))?;
                Some((text, "it never equals what a string predicate gives"))
            }
            _ => None,
        }
    })
}
