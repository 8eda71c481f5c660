//! The built-ins that load programs.

use std::path::Path;

use super::consult::{consult_file, consult_source, reload};
use super::files::Files;
use crate::machine::{Builtin, Cell, Declaration, Exception, Machine, Next, Object, Result};
use crate::program::{Diagnostic, declarations, resolve_file, spelled_path};
use crate::syntax::{Source, writeq};
use crate::term::{FlatTerm, Term, atom};

/// The libraries of SWI-Prolog whose common predicates are always there.
const LIBRARIES: &str = "aggregate apply apply_macros assoc backcomp between charsio dcg/basics dcgs debug edinburgh error
    format gensym heaps iso_ext listing lists main occurs option ordsets pairs random readutil solution_sequences sort statistics strings system
    tabling terms time ugraphs yall";

const LOAD_ONCE: &str =
    "Loads a file unless it is loaded. There is one namespace, and the library is always there.";

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "consult(+Files)",
        "Loads a file or a list of files, in place of what came from them before. The file user is the input.",
        |m, a| load(m, a[0], true),
    ),
    Builtin::new("reconsult(+Files)", "The same as consult/1.", |m, a| {
        load(m, a[0], true)
    }),
    Builtin::new(
        "'.'(+File, +Files)",
        "A list as a goal consults its files.",
        |m, a| Ok(load(m, a[0], true)? && load(m, a[1], true)?),
    ),
    Builtin::new(
        "include(+File)",
        "As a directive, reads File as if its text stood here.",
        |m, a| load(m, a[0], true),
    ),
    Builtin::control("ensure_loaded(+File)", LOAD_ONCE, load_once),
    Builtin::control("use_module(+File)", LOAD_ONCE, load_once),
    Builtin::control("use_module(+File, +Imports)", LOAD_ONCE, load_once),
    Builtin::new(
        "make",
        "Loads again each consulted file that has changed.",
        |m, _| reload(m).map(|_| true).map_err(Exception::Abort),
    ),
    Builtin::new(
        "module(+Name, +Exports)",
        "Accepted for compatibility. It defines the exported operators; all predicates share one namespace.",
        module,
    ),
    Builtin::control(
        "mode(+Modes)",
        "Declares which arguments are inputs (+) and outputs (-), for the analyses.",
        mode,
    ),
    Builtin::control(
        "initialization(:Goal)",
        "As a directive, runs Goal once the file is loaded.",
        |_, a| Ok(Next::Call(a[0])),
    ),
    Builtin::control(
        "initialization(:Goal, +When)",
        "When is after_load, now, or main, which runs Goal and then halts.",
        |_, a| Ok(Next::Call(a[0])),
    ),
    Builtin::new(
        "meta_predicate(+Heads)",
        "Accepted for compatibility, and ignored.",
        |_, _| Ok(true),
    ),
    Builtin::new(
        "public(+Indicators)",
        "Accepted for compatibility, and ignored.",
        |_, _| Ok(true),
    ),
    Builtin::new(
        "style_check(+Spec)",
        "Accepted for compatibility, and ignored.",
        |_, _| Ok(true),
    ),
    Builtin::new(
        "encoding(+Name)",
        "Accepted for compatibility: the encoding of a source is detected.",
        |_, _| Ok(true),
    ),
];

fn load_once(m: &mut Machine, args: &[Cell]) -> Result<Next> {
    load(m, args[0], false).map(Next::from)
}

fn load(m: &mut Machine, files: Cell, again: bool) -> Result<bool> {
    let files = m.snapshot(files)?.term;
    for file in declarations::members(files.view()) {
        let culprit = m.new_term(file);
        if !file.is_ground() {
            return Err(m.instantiation_error());
        }
        if let Some([library]) = file.split(atom!("library")) {
            use_library(m, library);
            continue;
        }
        let Some(path) = spelled_path(file) else {
            return Err(m.existence_error(Object::SourceSink, culprit));
        };
        let known = m.state::<Files>();
        let loaded = match path {
            _ if path == Path::new("user") => {
                let source = Source::new("user", None, typed_text(m)?);
                consult_source(m, source).map(Ok)
            }
            _ if !again && known.is_consulted(&resolve_file(&path, known.current())) => continue,
            _ => consult_file(m, &path),
        };
        loaded
            .map_err(Exception::Abort)?
            .map_err(|_| m.existence_error(Object::SourceSink, culprit))?;
    }
    Ok(true)
}

fn use_library(m: &mut Machine, library: Term) {
    let name = writeq(library);
    if !LIBRARIES.split_whitespace().any(|known| known == name) {
        let warning = Diagnostic::warning("library", format!("Lariat has no library({name})"))
            .at(m.user_location());
        m.warn(
            warning.with_help(
                "the rest is loaded, but calling a predicate of that library is an error",
            ),
        );
    }
}

/// The input up to its end, or up to a line that says `end_of_file.`
fn typed_text(m: &mut Machine) -> Result<String> {
    let mut text = String::new();
    loop {
        let line = m.new_var();
        let read = m.new_compound(
            atom!("read_line_to_codes"),
            &[atom!("user_input").into(), line],
        );
        if !m.solve_once(read)? || m.deref(line) == atom!("end_of_file").into() {
            return Ok(text);
        }
        let line = if m.deref(line) == Cell::NIL {
            "".into()
        } else {
            m.expect_text(line)?
        };
        if line.trim() == "end_of_file." {
            return Ok(text);
        }
        text.extend([&line, "\n"]);
    }
}

fn module(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    for export in m.expect_list(args[1])? {
        if m.terms().split::<3>(export, atom!("op")).is_some() {
            m.solve_once(export)?;
        }
    }
    Ok(true)
}

fn mode(m: &mut Machine, args: &[Cell]) -> Result<Next> {
    let modes: FlatTerm = m.snapshot(args[0])?.term;
    match declarations::modes(modes.view()) {
        Ok(modes) => {
            for (predicate, mode) in modes {
                m.declare(predicate, Declaration::Mode(mode))?;
            }
        }
        Err(error) => m.warn(Diagnostic::warning("mode", error.to_string()).at(m.user_location())),
    }
    Ok(Next::Succeed)
}

#[cfg(test)]
mod tests {
    use crate::analysis::{Definition, Problem, Scope};

    #[test]
    fn the_analyses_know_that_these_exist() {
        let (program, operators) = Default::default();
        let problem = Problem { program, operators };
        for called in super::BUILTINS.iter().map(|row| row.indicator()) {
            let definition = problem.definition(called, Scope::User);
            assert!(matches!(definition, Definition::Builtin(_)), "{called}");
        }
    }
}
