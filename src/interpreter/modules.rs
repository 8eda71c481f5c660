//! The built-ins that declare modules, import from them and ask about them.

use super::files::Files;
use crate::machine::{Builtin, Cell, Machine, Result, builtins};
use crate::program::declarations::{indicator, members};
use crate::program::{Clause, Diagnostic, Imports};
use crate::syntax::{DoubleQuotes, ReadFlags};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Makes the rest of the file the module Name. Exports lists Name/Arity, Name//Arity and op/3 terms.
    "module(+Name, +Exports) is edits det declares" => module;
    /// Adds a predicate, or several, to what the module being loaded exports.
    "export(+Indicators) is edits det declares" => |m, a| {
        let (named, module) = (m.snapshot(a[0])?.term, m.modules().current());
        m.modules_mut().open(module).exports.extend(indicators(named.view()));
        Ok(true)
    };
    /// Makes Module:Name/Arity visible in the module being loaded.
    "import(+Indicator) is edits det declares" => |m, a| {
        let (plain, from) = m.strip_module(a[0]);
        let from = from.or_else(|| m.strip_module(*m.terms().args(plain).first()?).1);
        let named = m.snapshot(plain)?.term;
        import(m, from.unwrap_or(Atom::USER), Some(named.view()), false);
        Ok(true)
    };
    /// Marks the arguments that are goals (0 to 9, ^ or //) or names (:). They are then understood in the caller's module.
    "meta_predicate(+Heads) is edits det declares" => |m, a| {
        let module = m.strip_module(a[0]).1.unwrap_or(m.modules().current());
        let is_marked = |arg: Term| {
            arg.as_int().is_some() || arg.as_atom().is_some_and(|it| [":", "^", "//"].contains(&it.as_str()))
        };
        for head in members(m.snapshot(a[0])?.term.view()) {
            let marked = head.args().enumerate().filter(|it| is_marked(it.1)).map(|it| it.0);
            if let Some(name) = head.indicator() {
                m.modules_mut().declare_meta(module, name, marked.collect());
            }
        }
        Ok(true)
    };
    "$modules(-Modules) is inspects det" => |m, a| {
        let all = m.modules().names().into_iter().map(|name| {
            let exports = m.modules().get(name).map(|it| it.exports.clone()).unwrap_or_default();
            let exports: Vec<_> = exports.into_iter().map(|it| m.new_indicator(it)).collect();
            let exports = m.new_list(exports);
            let file = m.state::<Files>().file_of(name).map(|it| Atom::new(&it.to_string_lossy()));
            m.new_compound(atom!("module"), &[name.into(), exports, file.map_or(Cell::NIL, Cell::from)])
        });
        let all: Vec<_> = all.collect();
        let list = m.new_list(all);
        Ok(m.unify(a[0], list))
    };
    "$loading_module(-Module) is reads det" => |m, a| {
        Ok(m.unify(a[0], m.modules().current().into()))
    };
};

fn indicators(list: Term) -> Vec<Indicator> {
    members(list).into_iter().filter_map(indicator).collect()
}

fn module(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    for export in m.expect_list(args[1])? {
        if m.terms().split::<3>(export, atom!("op")).is_some() {
            m.solve_once(export)?;
        }
    }
    m.modules_mut().open(name).exports = indicators(m.snapshot(args[1])?.term.view());
    if let Some(current) = m.modules_mut().loading.last_mut() {
        *current = name;
    }
    if m.is_swi() {
        m.state::<ReadFlags>().double_quotes = DoubleQuotes::String;
    }
    Ok(true)
}

/// Imports into the module being loaded all that another exports, or what a list or `except(List)` says.
pub fn import(m: &mut Machine, from: Atom, choice: Option<Term>, is_exported: bool) {
    let into = m.modules().current();
    if from == into {
        return;
    }
    let excepted = choice.and_then(|it| it.split(atom!("except")));
    let listed = excepted.map(|[list]| list).or(choice);
    let (mut named, mut renamed) = (Vec::new(), Vec::new());
    let items = listed.map(|list| list.list()).into_iter();
    for item in items.flat_map(|(items, tail)| items.into_iter().chain([tail])) {
        match item.split(atom!("as")) {
            Some([old, new]) => renamed.extend(indicator(old).zip(new.as_atom())),
            None => named.extend(indicator(item)),
        }
    }
    let imports = match (choice, excepted) {
        (Some(_), None) => Imports::Only(named),
        _ => Imports::Except(
            named
                .into_iter()
                .chain(renamed.iter().map(|it| it.0))
                .collect(),
        ),
    };
    let offered = m.modules_mut().open(from).exports.clone();
    let mut taken: Vec<_> = offered
        .iter()
        .copied()
        .filter(|&it| imports.takes(it, &offered))
        .collect();
    m.modules_mut().import(into, from, imports);
    m.settle_modules();
    warn_of_rivals(m, into, from, &taken);
    for (old, name) in renamed {
        let new = Indicator::new(name, old.arity);
        let flat = m.define_in(into, new);
        let bridge = bridge(flat, from, old);
        m.redefine(flat, &[m.linked(&bridge, flat).unwrap_or(bridge).into()]);
        taken.push(new);
    }
    m.modules_mut()
        .open(into)
        .exports
        .extend(taken.into_iter().filter(|_| is_exported));
}

fn warn_of_rivals(m: &mut Machine, into: Atom, from: Atom, taken: &[Indicator]) {
    for &name in taken {
        let [seen, offered] = [into, from].map(|module| m.modules().provider(module, name));
        if let Some(seen) = seen.filter(|&it| it != into && offered.is_some_and(|own| own != it)) {
            let message = format!("{name} is not imported from {from}: {into} has it from {seen}");
            let help = format!(
                "call the other as `{from}:{}`, or import it under another name with `as`",
                name.name
            );
            m.warn(
                Diagnostic::warning("import", message)
                    .at(m.user_location())
                    .with_help(help),
            );
        }
    }
}

/// `new(A, ...) :- from:old(A, ...)`
fn bridge(new: Indicator, from: Atom, old: Indicator) -> Clause {
    let vars: Vec<_> = (0..old.arity)
        .map(|it| FlatTerm::leaf(Symbol::Var(it)))
        .collect();
    let vars: Vec<_> = vars.iter().map(FlatTerm::view).collect();
    let [head, goal] = [new, old].map(|it| FlatTerm::compound(it.name, &vars));
    let goal = FlatTerm::compound(Atom::COLON, &[FlatTerm::atom(from).view(), goal.view()]);
    Clause::bare(FlatTerm::compound(Atom::NECK, &[head.view(), goal.view()]))
}
