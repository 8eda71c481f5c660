:- table path/2, fib/2, win/1, sum//0.
:- dynamic edge/2.

edge(a, b). edge(b, a).
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

win(N) :- N > 0, M is N - 1, tnot(win(M)).

sum --> sum, "+1".
sum --> "1".

:- only(L, setof(Y, path(a, Y), L), [a, b]).
:- assertz(edge(b, c)), only(L, setof(Y, path(a, Y), L), [a, b, c]).
:- gives(F, fib(100, F), [354224848179261915075]).
:- win(5), fails(win(4)).
:- phrase(sum, "1+1+1"), fails(phrase(sum, "1+")).

% A depth limit leaves no table behind that it has cut short.
:- table limited/1.
limited(near).
limited(far) :- descend(50).
descend(N) :- ( N =:= 0 -> true ; M is N - 1, descend(M) ).
:- call_with_depth_limit(limited(_), 10, _).
:- setof(X, limited(X), [far, near]).

% A table rests on the goals that it hands to any meta-predicate.
:- dynamic late/1.
:- table applied/0.
applied :- apply(late, [2]).
:- fails(applied), assertz(late(2)), applied.

% A catch/3 is still in force when a suspended call goes on.
:- table guarded/1.
guarded(X) :- catch(( guarded(Y), Y < 2, X is Y + 1, ( X =:= 2 -> throw(oops) ; true ) ), oops, X = 99).
guarded(0).
:- setof(X, guarded(X), [0, 1, 99]).
