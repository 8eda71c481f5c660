//! Lariat is a Prolog that tells its user why a query does not end.
//!
//! An [`Interpreter`] holds a program. A query is an iterator of answers, and a loop that is proved
//! ends it with an error that says what repeats:
//!
//! ```
//! use lariat::{Error, Interpreter};
//!
//! let mut prolog = Interpreter::new();
//! prolog.consult_text(
//!     "edge(a, b). edge(b, c).
//!      path(X, Y) :- edge(X, Y).
//!      path(X, Y) :- path(X, Z), edge(Z, Y).",
//! )?;
//!
//! let mut answers = prolog.query("path(a, Y)")?;
//! assert_eq!(answers.next().unwrap()?.get("Y").unwrap(), "b");
//! assert_eq!(answers.next().unwrap()?.to_string(), "Y = c");
//! let Some(Err(Error::Loop(found))) = answers.next() else { panic!("no loop") };
//! assert!(found.proved && found.predicate == "path/2");
//! drop(answers);
//!
//! prolog.set("table", "path/2")?;
//! assert_eq!(prolog.query("path(a, Y)")?.collect::<Result<Vec<_>, _>>()?.len(), 2);
//! # Ok::<(), Error>(())
//! ```
//!
//! [`Answer::term`] gives a value to take apart, an [`Interrupter`] stops a query from another thread,
//! [`Interpreter::with_streams`] redirects input and output, and [`Interpreter::analyze`] tells whether
//! a whole mode terminates. The default feature `cli` builds the `lariat` command, and can be left out.

#![warn(missing_docs)]
// What only the command uses is dead without it. The full build finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod arrange;
mod builtins;
mod constraints;
mod interpreter;
mod loops;
mod machine;
mod program;
mod relation;
#[cfg(feature = "cli")]
mod repair;
#[cfg(feature = "cli")]
mod report;
mod syntax;
mod tabling;
mod term;
#[cfg(feature = "cli")]
mod toplevel;
mod tracer;
mod transform;

pub use interpreter::{
    Answer, Answers, Capture, Error, Interpreter, Interrupter, Loop, Shape, Term, Termination,
    Verdict,
};
#[cfg(feature = "cli")]
pub use toplevel::command_line;

/// Every table of built-ins, with its topic. `program` reads their records from here, since it lies
/// below the modules that hold them.
fn builtin_tables() -> impl Iterator<Item = (&'static str, &'static [machine::Builtin])> {
    let tables = builtins::TOPICS.iter().chain(builtins::io::TOPICS);
    (tables
        .chain(constraints::TOPICS)
        .chain(tabling::TOPICS)
        .chain(interpreter::TOPICS))
    .copied()
}

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
