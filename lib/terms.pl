% More ways to look at terms.

%! numbervars(?Term)
%  As numbervars/3, from 0.
numbervars(Term) :- numbervars(Term, 0, _).

%! term_variables(@Term, ?Variables, ?Tail)
%  As term_variables/2, but Variables ends in Tail.
term_variables(Term, Variables, Tail) :- term_variables(Term, Found), append(Found, Tail, Variables).

%! compound_name_arity(?Compound, ?Name, ?Arity)
%! compound_name_arguments(?Compound, ?Name, ?Arguments)
%  As functor/3 and =../2, for compound terms only. With no arguments they make f().
compound_name_arity(Compound, Name, Arity) :-
    ( var(Compound), Arity == 0 -> '$empty_compound'(Name, Compound) ; functor(Compound, Name, Arity) ),
    must_be(compound, Compound).

compound_name_arguments(Compound, Name, Arguments) :-
    ( var(Compound), Arguments == [] -> '$empty_compound'(Name, Compound) ; Compound =.. [Name|Arguments] ),
    must_be(compound, Compound).

%! variant(@A, @B)
%  The same as A =@= B.
variant(A, B) :- A =@= B.

%! subsumes_chk(@General, @Specific)
%  The same as subsumes_term/2.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! sub_term(?Part, +Term)
%  Part is Term, or a part of one of its arguments.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    Term =.. [_|Arguments],
    member(Argument, Arguments),
    sub_term(Part, Argument).

%! sub_var(@Part, @Term)
%! contains_var(@Part, @Term)
%! free_of_var(@Part, @Term)
%  Some part of Term is identical to Part, or none is.
sub_var(Part, Term) :- sub_term(Found, Term), Found == Part, !.

contains_var(Part, Term) :- sub_var(Part, Term).

free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! contains_term(@Part, @Term)
%  Some part of Term unifies with Part.
contains_term(Part, Term) :- \+ \+ sub_term(Part, Term).

%! occurrences_of_var(@Part, @Term, ?Count)
%! occurrences_of_term(@Part, @Term, ?Count)
%  Count parts of Term are identical to Part, or unify with it.
occurrences_of_var(Part, Term, Count) :-
    findall(x, ( sub_term(Found, Term), Found == Part ), Hits),
    length(Hits, Count).

occurrences_of_term(Part, Term, Count) :-
    findall(x, sub_term(Part, Term), Hits),
    length(Hits, Count).

%! mapargs(:Goal, +Term, ?Mapped) is calls(2)
%  As maplist/3, over the arguments of Term.
mapargs(Goal, Term, Mapped) :-
    Term =.. [Name|Arguments],
    maplist(Goal, Arguments, Results),
    Mapped =.. [Name|Results].

%! strip_module(+Term, ?Module, ?Plain)
%  Plain is Term without the modules before it. Module is the last of those, or user.
strip_module(Term, Module, Plain) :- innermost_module(Term, user, Module, Plain).

innermost_module(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest, atom(Inner)
    ->  innermost_module(Rest, Inner, Module, Plain)
    ;   Module-Plain = Outer-Term
    ).
