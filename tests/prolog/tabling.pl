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
