//! The built-ins that load programs.

use std::path::{Path, PathBuf};

use super::consult::{load_file, load_source, reload};
use super::files::Files;
use super::modules::import;
use super::{Setting, change_setting};
use crate::builtins::Globals;
use crate::machine::{
    Builtin, Cell, Declaration, Exception, Machine, Next, Object, Result, builtins,
};
use crate::program::library::import_operators;
use crate::program::{Diagnostic, declarations, resolve_file, spelled_path};
use crate::syntax::{Source, writeq};
use crate::term::{Atom, FlatTerm, Term, atom};

/// The libraries of SWI-Prolog whose common predicates are always there.
const LIBRARIES: &str = "aggregate ansi_term apply apply_macros arithmetic assoc backcomp between charsio clp/clpfd clpfd clpz codesio csv ctypes date
    dcg/basics dcg/high_order dcgs debug dialect dif edinburgh error filesex format gensym hashtable heaps iso_ext listing lists main md5
    nb_set occurs option optparse ordsets pairs pio plunit pprint prolog_code prolog_stack pure_input quintus random rbtrees readutil
    record reif solution_sequences sort statistics strings system tabling terms thread time tty ugraphs utf8 varnumbers when writef yall";

pub const BUILTINS: &[Builtin] = builtins! {
    /// Loads a file or a list of files, in place of what came from them before. The file user is the input.
    "consult(+Files) is declares" => |m, a| load(m, a[0]);
    /// The same as consult/1.
    "reconsult(+Files) is declares" => |m, a| load(m, a[0]);
    /// A list as a goal consults its files.
    "'.'(+File, +Files) is declares" => |m, a| Ok(load(m, a[0])? && load(m, a[1])?);
    /// As a directive, reads File as if its text stood here.
    "include(+File) is declares" => |m, a| load(m, a[0]);
    /// Loads a file unless it is loaded, and imports what its module exports. The library is always there.
    control "ensure_loaded(+File) is declares" => |m, a| load_once(m, a, false);
    /// Loads a file unless it is loaded, and imports what its module exports. The library is always there.
    control "use_module(+File) is declares" => |m, a| load_once(m, a, false);
    /// Loads a file unless it is loaded, and imports what its module exports. The library is always there.
    control "autoload(+File) is declares" => |m, a| load_once(m, a, false);
    /// Imports only a list of Name/Arity and Name/Arity as Other, or all except(List).
    control "use_module(+File, +Imports) is declares" => |m, a| load_once(m, a, false);
    /// Imports only a list of Name/Arity and Name/Arity as Other, or all except(List).
    control "autoload(+File, +Imports) is declares" => |m, a| load_once(m, a, false);
    /// As use_module/1,2, and exports what is imported.
    control "reexport(+File) is declares" => |m, a| load_once(m, a, true);
    /// As use_module/1,2, and exports what is imported.
    control "reexport(+File, +Imports) is declares" => |m, a| load_once(m, a, true);
    /// With swi, switches to that dialect from here on. Any other is ignored.
    "expects_dialect(+Dialect) is edits det declares" => |m, a| {
        let name = m.expect_atom(a[0])?.as_str();
        let _ = Setting::named("dialect").map(|dialect| change_setting(m, dialect, name));
        Ok(true)
    };
    "$has_library(+Name) is pure sensitive det" => |m, a| Ok(has_library(&writeq(m.snapshot(a[0])?.term.view())));
    "$sources(-Loading, -Consulted) is reads det" => |m, a| {
        let name = |path: &Path| Cell::from(Atom::new(&std::path::absolute(path).unwrap_or(path.into()).to_string_lossy()));
        let files = m.state::<Files>();
        let (loading, all): (Vec<_>, Vec<_>) = (files.current().map(name).into_iter().collect(), files.all().map(name).collect());
        let lists = [m.new_list(loading), m.new_list(all)];
        Ok(m.unify(a[0], lists[0]) && m.unify(a[1], lists[1]))
    };
    /// Loads again each consulted file that has changed.
    "make" => |m, _| reload(m).map(|_| true).map_err(Exception::Abort);
    /// Declares which arguments are inputs (+) and outputs (-), for the analyses.
    control "mode(+Modes) is edits det declares names" => mode;
    /// As a directive, runs Goal once the file is loaded.
    control "initialization(:Goal) is pure moded finite iso" => |_, a| Ok(Next::Call(a[0]));
    /// When is after_load, now, or main, which runs Goal and then halts.
    control "initialization(:Goal, +When) is pure moded finite" => |_, a| Ok(Next::Call(a[0]));
    /// Accepted for compatibility, and ignored.
    "module_transparent(+Indicators) is pure passes errorless" => |_, _| Ok(true);
    /// Accepted for compatibility, and ignored.
    "public(+Indicators) is pure passes errorless" => |_, _| Ok(true);
    /// Accepted for compatibility, and ignored.
    "style_check(+Spec) is pure passes errorless" => |_, _| Ok(true);
    /// Accepted for compatibility: the encoding of a source is detected.
    "encoding(+Name) is pure passes errorless" => |_, _| Ok(true);
};

fn load_once(m: &mut Machine, args: &[Cell], is_exported: bool) -> Result<Next> {
    let choice = args.get(1).map(|&it| m.snapshot(it)).transpose()?;
    let choice = choice.as_ref().map(|it| it.term.view());
    for module in load_files(m, args[0], false)? {
        import(m, module, choice, is_exported);
    }
    Ok(Next::Succeed)
}

fn load(m: &mut Machine, files: Cell) -> Result<bool> {
    for module in load_files(m, files, true)? {
        import(m, module, None, false);
    }
    Ok(true)
}

/// Returns the modules that the files declare.
fn load_files(m: &mut Machine, files: Cell, again: bool) -> Result<Vec<Atom>> {
    let mut modules = Vec::new();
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
        let Some(path) = find_file(m, file)? else {
            return Err(m.existence_error(Object::SourceSink, culprit));
        };
        let known = m.state::<Files>();
        let loaded = match path {
            _ if path == Path::new("user") => {
                let source = Source::new("user", None, typed_text(m)?);
                load_source(m, source).map(Ok)
            }
            _ => match known.modules(&resolve_file(&path, known.current())) {
                Some(&mut (declared, _)) if !again => Ok(Ok(declared)),
                _ => load_file(m, &path),
            },
        };
        let loaded = loaded.map_err(Exception::Abort)?;
        modules.extend(loaded.map_err(|_| m.existence_error(Object::SourceSink, culprit))?);
    }
    Ok(modules)
}

/// The name under which to load a file, which may be written `Alias(File)`.
fn find_file(m: &mut Machine, file: Term) -> Result<Option<PathBuf>> {
    let Some(path) = spelled_path(file) else {
        let (spec, found) = (m.new_term(file), m.new_var());
        let goal = m.new_compound(atom!("$source_path"), &[spec, found]);
        let goal = m.new_compound(Atom::COLON, &[Atom::LIBRARY.into(), goal]);
        let is_found = file.args().count() == 1 && m.solve_once(goal)?;
        return Ok(m
            .terms()
            .as_atom(found)
            .filter(|_| is_found)
            .map(|it| it.as_str().into()));
    };
    let beside = m
        .state::<Files>()
        .current()
        .map(|current| resolve_file(&path, Some(current)));
    let here = m.state::<Globals>().environment.locate(path.clone());
    Ok(Some(match beside {
        _ if path == Path::new("user") => path,
        None => here,
        // SWI-Prolog looks in the working folder too.
        Some(beside) if m.is_swi() && !beside.is_file() => {
            std::path::absolute(here).unwrap_or(path)
        }
        Some(_) => path,
    }))
}

fn has_library(name: &str) -> bool {
    LIBRARIES.split_whitespace().any(|known| known == name)
}

fn use_library(m: &mut Machine, library: Term) {
    let name = writeq(library);
    import_operators(&name, &mut m.operators);
    if !has_library(&name) {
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

fn mode(m: &mut Machine, args: &[Cell]) -> Result<Next> {
    let modes: FlatTerm = m.snapshot(args[0])?.term;
    match declarations::modes(modes.view()) {
        Ok(modes) => {
            for (predicate, mode) in modes {
                let predicate = match m.modules().loading.last() {
                    Some(&module) => m.define_in(module, predicate),
                    None => predicate,
                };
                m.declare(predicate, Declaration::Mode(mode))?;
            }
        }
        Err(error) => m.warn(Diagnostic::warning("mode", error.to_string()).at(m.user_location())),
    }
    Ok(Next::Succeed)
}
