//! Lariat is a Prolog that tells its user why a query does not end.

mod analysis;
mod builtins;
mod interpreter;
mod loops;
mod machine;
mod program;
mod relation;
mod report;
mod syntax;
mod tabling;
mod term;
mod toplevel;
mod transform;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
