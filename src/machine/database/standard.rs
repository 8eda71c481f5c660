//! The predicates that a program may not redefine: those of ISO/IEC 13211-1 and its corrigenda.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::term::{Atom, Indicator};

/// The names of each arity.
const STANDARD: [&str; 9] = [
    "! true fail false repeat halt nl flush_output at_end_of_stream",
    r"call throw \+ once var atom integer float atomic compound nonvar number callable ground
      acyclic_term asserta assertz retract retractall abolish current_predicate current_input
      current_output set_input set_output close flush_output at_end_of_stream get_char get_code
      peek_char peek_code put_char put_code nl get_byte peek_byte put_byte read write writeq
      write_canonical halt dynamic discontiguous initialization",
    r", ; -> *-> : call = \= unify_with_occurs_check subsumes_term == \== @< @=< @> @>= sort keysort =..
      copy_term term_variables is =:= =\= < =< > >= clause close stream_property set_stream_position
      get_char get_code peek_char peek_code put_char put_code get_byte peek_byte put_byte read
      read_term write writeq write_canonical write_term char_conversion current_char_conversion
      atom_length atom_chars atom_codes char_code number_chars number_codes set_prolog_flag
      current_prolog_flag",
    "call catch compare functor arg findall bagof setof open read_term write_term op current_op atom_concat",
    "call open",
    "call sub_atom",
    "call",
    "call",
    "call",
];

pub fn is_standard(indicator: Indicator) -> bool {
    static SET: LazyLock<FxHashSet<Indicator>> = LazyLock::new(|| {
        let rows = (0..).zip(STANDARD).flat_map(|(arity, names)| {
            (names.split_whitespace()).map(move |name| Indicator::new(Atom::new(name), arity))
        });
        rows.collect()
    });
    SET.contains(&indicator)
}
