n(1). n(2). n(3).
:- dynamic event/1, stock/1.
note(Event) :- assertz(event(Event)).
events(Events) :- findall(Event, retract(event(Event)), Events).
waits(Term, Expected) :- copy_term(Term, Copy, Goals), ( Copy-Goals =@= Expected -> true ; throw(found(Copy-Goals)) ).

:- dif(a, b), fails(dif(a, a)), fails(( dif(X, Y), X = Y )), fails(( dif(X, Y), X = Z, Y = Z )), gives(A, ( dif(A, 2), n(A) ), [1, 3]).
:- fails(( dif(f(X, Y), f(Y, X)), X = Y )), fails(( dif(X, f(Y)), X = f(Z), Z = 1, Y = 1 )), dif(f(A, B), f(1, 2)), A = 1, fails(B = 2).
:- dif(f(X, Y), f(1, 2)), waits(X-Y, (A-B)-[dif(f(A, B), f(1, 2))]), X = 1, waits(Y, C-[dif(C, 2)]).
:- dif(f(X, Y), f(1, 2)), X = 3, waits(Y, _-[]), dif(Z, f(Z)), fails(Z = f(Z)).

% Woken goals come before a cut, a test, arithmetic, a condition's commit and the clause's end.
committed(1) :- !.
committed(2).
positive(1, Y) :- Y > 0.
chosen(X, Way) :- ( X = 1 -> Way = then ; Way = else(X) ).
kept(X, A, B, Out) :- C is A + B, ( X = go, var(Out) -> Out = then(C) ; Out = else(A, B, C) ).
:- gives(X, ( dif(X, 1), committed(X) ), [2]), freeze(X, Y = 5), positive(X, Y).
:- dif(X, 1), chosen(X, else(_)), dif(Y, go), kept(Y, 1, 2, else(1, 2, 3)).
:- gives(Y, ( freeze(X, n(Y)), X = go ), [1, 2, 3]), gives(Y, ( freeze(X, n(Y)), committed(X) ), [1]).
:- freeze(Y, ( n(_), garbage_collect, n(O) )), kept(Y, 1, 2, O), O == else(1, 2, 3).
:- freeze(X, ( n(_), fail )), kept(X, 1, 2, else(1, 2, 3)).
:- gives(Y-Z, ( freeze(X, n(Y)), X = 1, ( Z = a ; Z = b ), Y < 3 ), [1-a, 1-b, 2-a, 2-b]).
:- freeze(X, note(first)), freeze(X, note(second)), freeze(Y, note(third)), X = Y, events([]), \+ ( X = 1, fail ), events(All), length(All, 3).
:- only(X, ( freeze(X, true), X = 1 ), 1), freeze(Y, !), freeze(Y, n(Z)), gives(Z, Y = 1, [1, 2, 3]).
:- freeze(X, throw(ball)), catch(X = 1, ball, true), var(X), catch(X = 2, Ball, true), Ball == ball.
:- freeze(X, setup_call_cleanup(true, n(_), note(cleaned))), committed(X), events([cleaned]).

% Built-ins that commit to a unification ask the woken goals first.
:- dif(X, 1), X \= 1, memberchk(X, [1, 2]), X == 2.
:- assertz(stock(1)), assertz(stock(2)), dif(X, 1), once(retract(stock(X))), gives(Y, stock(Y), [1]), dif(Z, 1), fails(stock(Z)).
:- dif(X, 2), gives(X, between(1, 3, X), [1, 3]), freeze(L, L = [_]), gives(N, limit(1, length(L, N)), [1]).

:- when(ground(f(X, Y)), note(ground)), X = g(Z), Y = 1, events([]), Z = 1, events([ground]).
:- when(( nonvar(X) ; nonvar(Y) ), note(one)), X-Y = 1-2, events([one]), when(?=(A, B), note(decided)), A = B, events([decided]).
:- raises(when(_, true), instantiation_error), raises(when(foo(_), true), domain_error(_, _)).
:- freeze(X, n(X)), frozen(X, Goal), Goal == freeze(X, n(X)), frozen(_, true).

% Copies have the constraints, and clauses do not.
:- findall(X-Y, ( dif(X, Y), ( true ; X = 1 ) ), [A-B, C-D]), fails(A = B), fails(C = D), A = 1, B = 2.
:- dif(X, a), copy_term(X, Y), fails(Y = a), copy_term_nat(X, a), assertz(stock(X)), stock(a), fails(findall(Z, dif(Z, a), [a])).
:- call_residue_vars(( dif(X, a), dif(Y, b), Y = c ), Variables), Variables == [X].

colours:attr_unify_hook(Mine, Other) :-
    (   get_attr(Other, colours, Theirs)
    ->  intersection(Mine, Theirs, [First|Rest]), put_attr(Other, colours, [First|Rest])
    ;   var(Other) -> put_attr(Other, colours, Mine)
    ;   memberchk(Other, Mine)
    ).
colours:attribute_goals(X, [colour(X, Colours)|Tail], Tail) :- get_attr(X, colours, Colours).
:- put_attr(X, colours, [r, g]), put_attr(Y, colours, [g, b]), X = Y, waits(X, A-[colour(A, [g])]), fails(X = r), X = g.
:- ( put_attr(X, colours, [r]), fail ; term_attvars(X, []) ), put_attr(X, colours, []), del_attr(X, colours), X = any.
:- raises(put_attr(a, colours, []), uninstantiation_error(a)), raises(put_attr(_, '$waiting', junk), permission_error(_, _, _)).

% A long chain of coroutines is collected.
consume(List) :- freeze(List, ( List = [_|Rest] -> consume(Rest) ; true )).
produce(0, []) :- !.
produce(N, [N|List]) :- M is N - 1, produce(M, List).
:- set_prolog_flag(stack_limit, '6m').
:- consume(List), produce(40000, List), dif(X, a), garbage_collect, fails(X = a).
:- set_prolog_flag(stack_limit, '1g').

:- gives(X-T, ( memberd_t(X, [a, b], T), member(X, [a, b, c]) ), [a-true, b-true, c-false]).
:- only(Kept, tfilter(=(a), [a, b, a], Kept), [a, a]), gives(X-Y, ( if_(X = a, Y = yes, Y = no), member(X, [a, b]) ), [a-yes, b-no]).

:- table reach/2.
reach(X, Y) :- dif(Y, b), reach(X, Z), link(Z, Y).
reach(X, Y) :- link(X, Y).
link(a, c). link(c, b). link(c, d).
:- findall(Y, reach(a, Y), Ys), msort(Ys, [c, d]), dif(X, a), raises(reach(X, _), type_error(free_of_attvar, _)).

:- set_prolog_flag(floundering, delay).
outside(X) :- \+ n(X).
unlinked(X) :- \+ link(X, _), member(X, [a, b]).
unsure :- \+ outside(_).
:- gives(X, ( outside(X), member(X, [1, 4]) ), [4]), gives(X, unlinked(X), [b]), raises(unsure, floundering(_)).
:- setof(X, Y^( \+ n(X), member(X-Y, [1-a, 5-b]) ), [5]).
:- outside(X), waits(X, A-[when(ground(A), \+ n(A))]), \+ \+ X = 4.
