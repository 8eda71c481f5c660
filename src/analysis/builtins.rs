//! What the analyses know of built-ins, and of the library predicates that they treat as such.

use std::cmp::Ordering;

use crate::program::Record;
use crate::term::{Indicator, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinClass {
    /// Always ends, with finitely many answers. It calls no goal and changes no clause.
    Finite,
    /// May have answers without end.
    Endless,
    /// Calls a goal, changes the program or a term, or is not classified.
    Other,
}

/// Whether the machine has it without the library.
pub fn is_native(called: Indicator) -> bool {
    Record::of(called).is_some_and(|record| record.is_native)
}

/// Whether the flag `iso` changes what this predicate or function gives.
pub fn depends_on_iso(used: Indicator) -> bool {
    match used.parts() {
        ("is" | "succ" | "plus", _) => false,
        ("/" | "**", 2) => true,
        _ => makes_constants(used),
    }
}

/// The class of what is known by its behaviour, not by its clauses.
pub fn classify(called: Indicator) -> Option<BuiltinClass> {
    Some(match called.parts() {
        _ if works_on_terms(called) || makes_constants(called) => BuiltinClass::Finite,
        ("true" | "otherwise" | "fail" | "false" | "halt" | "nl" | "flush_output", 0)
        | ("throw" | "halt" | "nl" | "flush_output" | "random" | "get_time", 1)
        | ("statistics" | "term_to_atom" | "term_string" | "char_type" | "code_type", 2)
        | ("numbervars" | "atom_to_term" | "current_op" | "op", 3)
        | ("write" | "writeq" | "writeln" | "print" | "write_canonical" | "tab", 1 | 2)
        | ("put_char" | "put_code" | "put_byte" | "portray_clause" | "read", 1 | 2)
        | ("get_char" | "get_code" | "get_byte" | "peek_char" | "peek_code" | "peek_byte", 1 | 2)
        | ("read_line_to_codes" | "read_line_to_string" | "normalize_space", 2)
        | ("write_term" | "read_term", 2 | 3)
        | ("open", 3 | 4)
        | ("close", 1 | 2)
        | ("current_input" | "current_output" | "set_input" | "set_output" | "listing", 1)
        | ("at_end_of_stream", 0 | 1)
        | ("memberchk" | "must_be" | "is_of_type" | "term_hash" | "clause", 2)
        | ("$must_be_count" | "$must_be_partial_list" | "$must_be_callable", 1)
        | ("nb_getval" | "nb_setval" | "b_getval" | "b_setval" | "nb_current", 2)
        | ("get_flag" | "set_flag" | "current_prolog_flag", 2)
        | ("recorda" | "recordz", 2 | 3)
        | ("erase" | "current_predicate" | "cyclic_term" | "acyclic_term" | "sleep" | "$seed", 1)
        | ("is_stream" | "exists_file" | "exists_directory" | "delete_file", 1)
        | ("getenv" | "stream_property" | "open_string" | "dcg_translate_rule", 2)
        | ("read_term_from_atom", 3)
        | ("format", 1..=3) => BuiltinClass::Finite,
        ("repeat", 0) | ("length", 2) | ("between", 3) => BuiltinClass::Endless,
        ("findall", 3 | 4)
        | ("bagof" | "setof" | "catch", 3)
        | ("phrase", 2 | 3)
        | ("," | ";" | "->" | "*->" | ":" | "^", 2)
        | ("\\+" | "assert" | "asserta" | "assertz" | "retract" | "retractall" | "tnot", 1)
        | ("!", 0)
        | ("call", 1..) => BuiltinClass::Other,
        _ => return None,
    })
}

/// Whether it only tests its arguments, and binds nothing.
pub fn is_test(called: Indicator) -> bool {
    matches!(
        called.parts(),
        (
            "var" | "nonvar" | "atom" | "number" | "atomic" | "compound",
            1
        ) | ("callable" | "integer" | "float" | "string" | "is_list", 1)
            | ("ground", 1)
            | ("\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=", 2)
            | ("=@=" | "\\=@=" | "?=" | "dif" | "subsumes_term", 2)
            | ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2)
    )
}

/// Whether it tests, takes apart or puts together terms, and has no other effect.
pub fn works_on_terms(called: Indicator) -> bool {
    is_test(called)
        || matches!(
            called.parts(),
            (
                "=" | "unify_with_occurs_check" | "=.." | "term_variables",
                2
            ) | (
                "copy_term" | "duplicate_term" | "sort" | "msort" | "keysort",
                2
            ) | ("compare" | "functor" | "arg", 3)
                | ("sort", 4)
        )
}

/// Whether it computes numbers or text, has no other effect, and leaves all its arguments ground.
pub fn makes_constants(called: Indicator) -> bool {
    matches!(
        called.parts(),
        (
            "is" | "succ" | "atom_length" | "atom_chars" | "atom_codes",
            2
        ) | ("char_code" | "name" | "number_codes" | "number_chars", 2)
            | ("atom_number" | "upcase_atom" | "downcase_atom", 2)
            | ("string_length" | "string_chars" | "string_codes", 2)
            | ("atom_string" | "string_to_atom" | "text_to_string", 2)
            | ("string_upper" | "string_lower" | "number_string", 2)
            | ("atomic_list_concat", 2 | 3)
            | ("plus" | "atom_concat" | "string_concat" | "string_code", 3)
            | ("split_string", 4)
            | ("sub_atom" | "sub_string", 5)
    )
}

/// Whether the oracle may be asked for its answers.
pub fn is_computable(called: Indicator) -> bool {
    let is_listed = matches!(called.parts(), ("between", 3) | ("length" | "memberchk", 2));
    (is_listed || works_on_terms(called) || makes_constants(called)) && is_native(called)
}

/// Whether the text of a `format` may hold the directive `~@`.
pub fn may_call_goal(format: Term) -> bool {
    format.symbols().iter().any(|symbol| match *symbol {
        Symbol::Atom(text) => text.as_str().contains('@'),
        Symbol::Int(code) => code == i64::from(b'@'),
        _ => matches!(symbol, Symbol::Var(_)),
    })
}

/// If this is an arithmetic comparison, the orders of its two sides for which it succeeds.
pub fn comparison(name: &str) -> Option<fn(Ordering) -> bool> {
    Some(match name {
        "<" => Ordering::is_lt,
        ">" => Ordering::is_gt,
        "=<" => Ordering::is_le,
        ">=" => Ordering::is_ge,
        "=:=" => Ordering::is_eq,
        "=\\=" => Ordering::is_ne,
        _ => return None,
    })
}

/// Whether a grammar body is a plain call, which takes the two lists as extra arguments.
pub fn is_nonterminal(body: Indicator) -> bool {
    !matches!(
        body.name.as_str(),
        "," | ";" | "|" | "->" | "*->" | "\\+" | "!" | "{}" | "." | "[]" | ":"
    )
}
