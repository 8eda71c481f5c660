:- dynamic item/1, rule/1.
fixed(1).

:- assertz(item(2)), asserta(item(1)), assertz(item(3)), gives(X, item(X), [1, 2, 3]).
:- gives(X, ( item(X), assertz(item(new)) ), [1, 2, 3]), retractall(item(new)).
:- gives(X, ( item(X), retractall(item(3)) ), [1, 2, 3]), gives(Y, retract(item(Y)), [1, 2]), fails(item(_)).
:- assertz(( rule(X) :- X > 0, X )), only(H-B, clause(rule(H), B), Y-(Y > 0, call(Y))).
:- raises(assertz(fixed(2)), permission_error(modify, static_procedure, fixed/1)), raises(asserta(atom(_)), permission_error(modify, static_procedure, atom/1)).
:- raises(assertz(_), instantiation_error), raises(assertz(( a :- 1 )), type_error(callable, _)).
:- assertz(brief(1)), current_predicate(brief/1), abolish(brief/1), raises(brief(_), existence_error(procedure, brief/1)).
:- predicate_property(item(_), dynamic), predicate_property(fixed(_), number_of_clauses(1)), fails(current_predicate(append/3)).

% A predicate that has been called often with no change is compiled, and still follows the logical update view.
:- dynamic settled/2.
settle :- forall(between(1, 2000, _), once(settled(_, _))).
:- assertz(settled(1, a)), assertz(( settled(2, X) :- once(member(X, [b, c])) )), assertz(settled(3, f(_))), settle,
   gives(N-X, ( settled(N, X), retractall(settled(3, _)), assertz(settled(4, d)), settle ), [1-a, 2-b, 3-f(_)]),
   gives(X, settled(4, X), [d, d, d]), fails(settled(3, _)), only(X, settled(1, X), a),
   settle, retractall(settled(_, _)), fails(settled(_, _)).

% Cursors keep their view while erased clauses are taken out of the chains around them.
:- dynamic entry/2.
churn(Key) :- forall(between(1, 300, I), ( assertz(entry(Key, I)), asserta(entry(Key, I)), retractall(entry(Key, I)) )).
:- forall(between(1, 30, I), ( Key is I mod 2, assertz(entry(Key, n(I))) )),
   findall(I, ( between(1, 30, I), I mod 2 =:= 1 ), Odd),
   gives(I, ( entry(1, n(I)), churn(1), Next is I + 2, retractall(entry(_, n(Next))), churn(0) ), Odd),
   gives(I, entry(1, I), [n(1)]), assertz(entry(1, last)), gives(I, entry(1, I), [n(1), last]).

% A lookup by a part of an argument finds the clauses that are open there too.
:- dynamic cell/2.
:- forall(between(1, 40, I), assertz(cell(I-I, I))), assertz(cell(_-any, row)), assertz(cell(_, all)), assertz(cell(f(7, 7), other)),
   gives(V, cell(7-_, V), [7, row, all]), gives(V, cell(_-8, V), [8, all]), gives(V, cell(f(7, _), V), [all, other]).
