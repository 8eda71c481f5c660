% Raising the standard errors, and checking arguments.

%! instantiation_error(@Culprit)
%! uninstantiation_error(@Culprit)
%! type_error(+Type, @Culprit)
%! domain_error(+Domain, @Culprit)
%! existence_error(+Kind, @Culprit)
%! existence_error(+Kind, @Culprit, +Place)
%! permission_error(+Action, +Kind, @Culprit)
%! representation_error(+Limit)
%! resource_error(+Resource)
%! syntax_error(+Message)
%  Throws the standard error of this name.
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
syntax_error(Message) :- throw(error(syntax_error(Message), _)).

%! must_be(+Type, @Term) is pure passes moded opaque
%  Throws the fitting error unless is_of_type(Type, Term).
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; '$reject'(Type, Term) ).

'$reject'(var, Term) :- !, uninstantiation_error(Term).
'$reject'(Type, Term) :- ( var(Term) ; Type == ground ), !, instantiation_error(Term).
'$reject'(chars, Term) :- '$swi', !, '$reject'(list(char), Term).
'$reject'(codes, Term) :- '$swi', !, '$reject'(list(code), Term).
'$reject'(list_of(Type), Term) :- !, '$reject'(list(Type), Term).
'$reject'(list(Type), Term) :- !, must_be(list, Term), maplist(system:must_be(Type), Term).
'$reject'(Type, Term) :-
    memberchk(Type, [list, proper_list, chars, codes]),
    is_of_type(list_or_partial_list, Term),
    \+ is_list(Term),
    !,
    instantiation_error(Term).
'$reject'(Type, Term) :-
    memberchk(Type, [nonneg, positive_integer, negative_integer]),
    \+ integer(Term),
    !,
    type_error(integer, Term).
'$reject'(between(Low, High), Term) :-
    !,
    ( integer(Low), integer(High) -> must_be(integer, Term) ; must_be(number, Term) ),
    domain_error(between(Low, High), Term).
'$reject'(oneof(Values), Term) :- !, domain_error(oneof(Values), Term).
'$reject'(boolean, Term) :- \+ '$swi', !, type_error(bool, Term).
'$reject'(Type, Term) :- type_error(Type, Term).

%! is_of_type(+Type, @Term) is pure meta det opaque
%  True if Term passes a type test such as integer or callable, or is of the Type nonneg,
%  positive_integer, boolean, list, list(Type), pair, char, chars, codes, text, oneof(List) or between(Low, High).
is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   '$has_type'(Type, Term)
    ).

'$has_type'(any, _) :- !.
'$has_type'(var, X) :- !, var(X).
'$has_type'(nonvar, X) :- !, nonvar(X).
'$has_type'(atom, X) :- !, atom(X).
'$has_type'(atomic, X) :- !, atomic(X).
'$has_type'(callable, X) :- !, callable(X).
'$has_type'(compound, X) :- !, compound(X).
'$has_type'(number, X) :- !, number(X).
'$has_type'(integer, X) :- !, integer(X).
'$has_type'(float, X) :- !, float(X).
'$has_type'(ground, X) :- !, ground(X).
'$has_type'(acyclic, X) :- !, acyclic_term(X).
'$has_type'(nonneg, X) :- !, integer(X), X >= 0.
'$has_type'(positive_integer, X) :- !, integer(X), X > 0.
'$has_type'(negative_integer, X) :- !, integer(X), X < 0.
'$has_type'(boolean, X) :- !, ( X == true -> true ; X == false ).
'$has_type'(bool, X) :- !, '$has_type'(boolean, X).
'$has_type'(pair, X) :- !, subsumes_term(_-_, X).
'$has_type'(list, X) :- !, is_list(X).
'$has_type'(proper_list, X) :- !, is_list(X).
'$has_type'(list_or_partial_list, X) :- !, catch(system:'$must_be_partial_list'(X), error(_, _), fail).
'$has_type'(list(Type), X) :- !, is_list(X), maplist(system:is_of_type(Type), X).
'$has_type'(char, X) :- !, atom(X), atom_length(X, 1).
'$has_type'(code, X) :- !, '$has_type'(between(0, 0x10ffff), X).
'$has_type'(chars, X) :- !, '$has_type'(list(char), X).
'$has_type'(codes, X) :- !, '$has_type'(list(code), X).
'$has_type'(string, X) :- !, ( '$swi' -> string(X) ; '$has_type'(text, X) ).
'$has_type'(text, X) :- !, once(( atom(X) ; string(X) ; '$has_type'(codes, X) ; '$has_type'(chars, X) )).
'$has_type'(oneof(Values), X) :- !, nonvar(X), \+ \+ memberchk(X, Values).
'$has_type'(between(Low, High), X) :-
    !,
    ( integer(Low), integer(High) -> integer(X) ; number(X) ),
    Low =< X,
    X =< High.
'$has_type'(Type, X) :- memberchk(Type-Same, [constant-atomic, symbol-atom, rational-integer, list_of(T)-list(T)]), !, '$has_type'(Same, X).
'$has_type'(cyclic, X) :- !, cyclic_term(X).
'$has_type'(Type, _) :- existence_error(type, Type).

%! assertion(:Goal)
%  Throws error(assertion_failed(Goal), _) unless Goal succeeds. Binds nothing.
assertion(Goal) :- ( \+ \+ Goal -> true ; throw(error(assertion_failed(Goal), _)) ).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
