% More ways to look at terms.

%! numbervars(?Term)
%  As numbervars/3, from 0.
numbervars(Term) :- numbervars(Term, 0, _).

%! numbervars(?Term, +Start, -End, +Options)
%  As numbervars/3. With singletons(true), a variable that occurs once becomes '$VAR'('_').
numbervars(Term, Start, End, Options) :-
    ( option(singletons(true), Options) -> term_singletons(Term, Once), maplist(system:(=('$VAR'('_'))), Once) ; true ),
    numbervars(Term, Start, End).

%! var_number(@Term, ?Number)
%! max_var_number(@Term, +Start, -Max)
%! varnumbers(+Term, -Copy)
%! varnumbers_names(+Term, -Copy, -Bindings)
%  Term is '$VAR'(Number); the highest such number in it, or Start; Term with a variable for each '$VAR'(Name), which
%  Bindings lists as Name = Variable.
var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

max_var_number(Term, Start, Max) :-
    findall(N, ( sub_term(Part, Term), var_number(Part, N), integer(N) ), Numbers),
    max_list([Start|Numbers], Max).

varnumbers(Term, Copy) :- varnumbers_names(Term, Copy, _).

varnumbers_names(Term, Copy, Bindings) :-
    foldsubterms(system:named_variable, Term, Copy, t, Names),
    assoc_to_list(Names, Pairs),
    maplist(system:pair_binding, Pairs, Bindings).

named_variable(Term, Variable, Before, After) :-
    var_number(Term, Name),
    (   Name == '_'
    ->  After = Before
    ;   get_assoc(Name, Before, Variable)
    ->  After = Before
    ;   put_assoc(Name, Before, Variable, After)
    ).

pair_binding(Name-Variable, Name = Variable).

%! nonground(@Term, -Variable)
%  Variable is the first in Term.
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

%! blob(@Term, ?Type)
%  Term is an atom, of the Type text.
blob(Term, text) :- atom(Term).

%! functor(?Term, ?Name, ?Arity, ?Type)
%! same_functor(?Term1, ?Term2)
%! same_functor(?Term1, ?Term2, ?Arity)
%! same_functor(?Term1, ?Term2, ?Name, ?Arity)
%  As functor/3, where Type is atom, atomic or compound; for two terms.
functor(Term, Name, Arity, Type) :-
    ( Type == compound, var(Term) -> compound_name_arity(Term, Name, Arity) ; functor(Term, Name, Arity) ),
    ( compound(Term) -> Kinds = [compound, callable] ; atom(Term) -> Kinds = [atom, atomic, callable] ; Kinds = [atomic] ),
    memberchk(Type, Kinds).

same_functor(Term1, Term2) :- same_functor(Term1, Term2, _, _).

same_functor(Term1, Term2, Arity) :- same_functor(Term1, Term2, _, Arity).

same_functor(Term1, Term2, Name, Arity) :-
    ( nonvar(Term2) -> functor(Term2, Name, Arity) ; true ),
    functor(Term1, Name, Arity),
    functor(Term2, Name, Arity).

%! subsumes(?General, @Specific)
%! term_subsumer(@Term1, @Term2, -General)
%  Unifies General with an instance of it; General is the most specific term of which both are instances.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

term_subsumer(Term1, Term2, General) :- generalised(Term1, Term2, General, t, _).

generalised(A, B, General, Before, After) :-
    (   A == B
    ->  General-After = A-Before
    ;   compound(A), compound(B), A =.. [Name|As], B =.. [Name|Bs], same_length(As, Bs)
    ->  foldl(system:generalised, As, Bs, Generals, Before, After),
        General =.. [Name|Generals]
    ;   get_assoc(A-B, Before, General)
    ->  After = Before
    ;   put_assoc(A-B, Before, General, After)
    ).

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
%! free_of_term(@Part, @Term)
%  Some part of Term unifies with Part, or none does.
contains_term(Part, Term) :- \+ \+ sub_term(Part, Term).

free_of_term(Part, Term) :- \+ sub_term(Part, Term).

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

%! mapsubterms(:Goal, +Term, -Mapped) is calls(2)
%! foldsubterms(:Goal, +Term, +Start, -End) is calls(3)
%! foldsubterms(:Goal, +Term, -Mapped, +Start, -End) is calls(4)
%  As maplist/3 and foldl, over the outermost parts of Term that are no variables and for which Goal succeeds.
mapsubterms(Goal, Term, Mapped) :- foldsubterms(system:mapped_part(Goal), Term, Mapped, -, _).

mapped_part(Goal, Part, New, State, State) :- call(Goal, Part, New).

foldsubterms(Goal, Term, Start, End) :- foldsubterms(system:folded_part(Goal), Term, _, Start, End).

folded_part(Goal, Part, Part, Before, After) :- call(Goal, Part, Before, After).

foldsubterms(Goal, Term, Mapped, Start, End) :-
    (   nonvar(Term), call(Goal, Term, New, Start, Next)
    ->  Mapped-End = New-Next
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(system:foldsubterms(Goal), Arguments, Results, Start, End),
        compound_name_arguments(Mapped, Name, Results)
    ;   Mapped-End = Term-Start
    ).

%! strip_module(+Term, ?Module, ?Plain)
%  Plain is Term without the modules before it. Module is the last of those, or user.
strip_module(Term, Module, Plain) :- innermost_module(Term, user, Module, Plain).

innermost_module(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest, atom(Inner)
    ->  innermost_module(Rest, Inner, Module, Plain)
    ;   Module-Plain = Outer-Term
    ).
