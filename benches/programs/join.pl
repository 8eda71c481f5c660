% Database: joins over asserted facts, looked up by either argument, and a memo table.

:- dynamic(follows/2).
:- dynamic(known/3).

benchmark(_) :-
    retractall(follows(_, _)),
    retractall(known(_, _, _)),
    forall(( between(1, 400, A), between(1, 4, K), B is (A * K * 37 + K) mod 400 + 1 ), assertz(follows(A, B))),
    findall(A-C, ( follows(A, B), follows(C, B), A < C, \+ follows(A, C) ), Pairs),
    sort(Pairs, _),
    paths(25, 25, _).

paths(0, _, 1) :- !.
paths(_, 0, 1) :- !.
paths(X, Y, N) :- known(X, Y, N), !.
paths(X, Y, N) :-
    X1 is X - 1, Y1 is Y - 1,
    paths(X1, Y, A), paths(X, Y1, B),
    N is (A + B) mod 100003,
    assertz(known(X, Y, N)).
