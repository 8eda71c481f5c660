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

:- table distance(_, _, min), extremes(_, min, max), kept(first, last, sum), route(_, _, lattice(shorter/3)), least(po((<)/2)).
road(a, b, 1). road(b, c, 1). road(a, c, 5). road(c, a, 1).
distance(X, Y, D) :- road(X, Y, D).
distance(X, Y, D) :- distance(X, Z, A), distance(Z, Y, B), D is A + B.
extremes(K, N, N) :- member(K-N, [a-2, b-7, a-1, a-3]).
kept(N, N, N) :- member(N, [1, 2, 1, 4]).
route(X, Y, [X, Y]) :- road(X, Y, _).
route(X, Y, [X|Rest]) :- road(X, Z, _), route(Z, Y, Rest).
shorter(A, B, Best) :- length(A, M), length(B, N), ( N < M -> Best = B ; Best = A ).
least(N) :- member(N, [2, 1, 3]).
:- setof(Y-D, distance(a, Y, D), [a-3, b-1, c-2]), distance(a, c, 2), fails(distance(a, c, 5)).
:- setof(K-A-B, extremes(K, A, B), [a-1-3, b-7-7]), only(F-L-S, kept(F, L, S), 1-4-8), route(b, b, [b, c, a, b]), only(N, least(N), 1).
:- raises(table(odd(_, best)), domain_error(tabled_mode, best)).

% A ground call is complete at its first answer.
:- table early/1, late/1.
endless(N) :- M is N + 1, endless(M).
early(_).
early(N) :- endless(N).
late(N) :- late(N), endless(N).
late(_).
:- only(yes, early(0), yes), only(yes, late(0), yes).
