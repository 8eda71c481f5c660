//! The program under analysis, and what its calls mean.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashSet;

use super::ModeError;
use crate::machine::Machine;
use crate::program::{Clause, Predicate, Program, library};
use crate::syntax::Operators;
use crate::term::Indicator;

pub struct Problem {
    pub program: Program,
    pub operators: Operators,
}

/// Whose clause makes a call. The library does not see the user's predicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scope {
    User,
    Library,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    User(&'a Predicate),
    Library(&'a [Arc<Clause>]),
    Builtin(BuiltinClass),
    /// Calling it raises an existence error.
    Undefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinClass {
    /// Always ends, with finitely many answers. It calls no goal and changes no clause.
    Finite,
    /// May have answers without end.
    Endless,
    /// Calls a goal, changes the program or a term, or is not classified.
    Other,
}

static BUILTINS: LazyLock<FxHashSet<Indicator>> = LazyLock::new(|| {
    let mut machine = Machine::new();
    crate::builtins::install(&mut machine);
    crate::tabling::install(&mut machine);
    machine.builtins().map(|row| row.indicator()).collect()
});

/// The whole library, private helpers included.
static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let mut program = Program::default();
    let clauses = library::all().iter().flat_map(library::Section::clauses);
    clauses.for_each(|clause| program.add(clause.clone()));
    program
});

impl Problem {
    /// Refuses a predicate that a query could not call, and names the likeliest one that it could.
    pub fn require(&self, predicate: Indicator) -> Result<(), ModeError> {
        let own = || self.program.predicates().iter().map(|it| it.indicator);
        // With a name of the program's, another arity is a slip, even if the library has it.
        let is_own_name = own().any(|it| it.name == predicate.name);
        let is_provided = !matches!(
            self.definition(predicate, Scope::User),
            Definition::Undefined
        );
        if self.program.get(predicate).is_some() || is_provided && !is_own_name {
            return Ok(());
        }
        let name =
            crate::program::nearest(predicate.name.as_str(), own().map(|it| it.name.as_str()));
        Err(ModeError::Undefined(
            predicate,
            own().find(|it| Some(it.name.as_str()) == name),
        ))
    }

    /// The program's own clauses win, even for `=/2`.
    pub fn definition(&self, called: Indicator, scope: Scope) -> Definition<'_> {
        if let Some(own) = self.program.get(called).filter(|_| scope == Scope::User) {
            Definition::User(own)
        } else if let Some(class) = classify(called) {
            Definition::Builtin(class)
        } else if (scope == Scope::Library || library::find(called).is_some())
            && !BUILTINS.contains(&called)
            && let Some(predicate) = LIBRARY.get(called)
        {
            Definition::Library(&predicate.clauses)
        } else if BUILTINS.contains(&called) {
            Definition::Builtin(BuiltinClass::Other)
        } else {
            Definition::Undefined
        }
    }
}

/// The built-ins and library predicates that are known by their behaviour, not by their clauses.
fn classify(called: Indicator) -> Option<BuiltinClass> {
    Some(match called.parts() {
        ("true" | "otherwise" | "fail" | "false" | "halt" | "nl" | "flush_output", 0)
        | ("var" | "nonvar" | "atom" | "number" | "atomic" | "compound" | "callable", 1)
        | ("integer" | "float" | "is_list" | "ground" | "throw" | "halt", 1)
        | ("=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=@=" | "\\=@=", 2)
        | ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "succ", 2)
        | ("=.." | "copy_term" | "term_variables" | "unify_with_occurs_check", 2)
        | ("sort" | "msort" | "keysort" | "subsumes_term" | "statistics", 2)
        | ("atom_length" | "atom_chars" | "atom_codes" | "char_code" | "name", 2)
        | ("number_codes" | "number_chars" | "atom_number" | "term_to_atom", 2)
        | ("upcase_atom" | "downcase_atom" | "char_type" | "code_type", 2)
        | ("compare" | "functor" | "arg" | "plus" | "atom_concat" | "numbervars", 3)
        | ("current_op" | "op", 3)
        | ("atomic_list_concat", 2 | 3)
        | ("sort", 4)
        | ("sub_atom", 5)
        | ("nl" | "flush_output" | "random" | "get_time", 1)
        | ("write" | "writeq" | "writeln" | "print" | "write_canonical" | "tab", 1 | 2)
        | ("put_char" | "get_char" | "peek_char" | "get_code" | "put_code" | "read", 1 | 2)
        | ("write_term" | "read_term", 2 | 3)
        | ("memberchk" | "must_be" | "is_of_type" | "?=" | "term_hash", 2)
        | ("$must_be_count" | "$must_be_partial_list" | "$must_be_callable", 1)
        | ("nb_getval" | "nb_setval" | "b_getval" | "b_setval" | "current_prolog_flag", 2)
        | ("portray_clause", 1)
        | ("format", 1..=3) => BuiltinClass::Finite,
        ("repeat", 0) | ("length", 2) | ("between", 3) => BuiltinClass::Endless,
        ("findall", 3 | 4)
        | ("bagof" | "setof" | "catch", 3)
        | ("phrase", 2 | 3)
        | ("," | ";" | "->" | "*->" | ":" | "^" | "clause", 2)
        | ("\\+" | "assert" | "asserta" | "assertz" | "retract" | "retractall" | "tnot", 1)
        | ("!", 0)
        | ("call", 1..) => BuiltinClass::Other,
        _ => return None,
    })
}
