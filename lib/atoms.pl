% Other names for predicates on atoms.

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! atomics_to_string(+Parts, ?Atom)
%  The same as atomic_list_concat/2 and atomic_list_concat/3.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

atomics_to_string(Parts, Atom) :- atomic_list_concat(Parts, Atom).

%! text_concat(?Front, ?Back, ?Whole)
%  The same as string_concat/3.
text_concat(Front, Back, Whole) :- string_concat(Front, Back, Whole).
