% Ways down a list of N elements, each of which should take linear time under every check.

walk(plain, N) :- numlist(1, N, List), down(List).
walk(equal, N) :- length(List, N), maplist(=(a), List), down(List).
walk(copy, N) :- numlist(1, N, List), copy(List, _).
walk(length, N) :- numlist(1, N, List), size(List, _).
walk(counter, N) :- numlist(1, N, List), count(List, 0, _).
walk(accumulator, N) :- numlist(1, N, List), turn(List, [], _).
walk(growing, N) :- numlist(1, N, List), pair_up(List, [], _).
walk(constant, N) :- numlist(1, N, List), carry(List, List, _).
walk(variables, N) :- length(List, N), copy(List, _).
walk(binding, N) :- length(List, N), wrap(List).
walk(library, N) :- numlist(1, N, List), append(List, [end], _), reverse(List, _).
walk(members, N) :- numlist(1, N, List), element(X, List), last_of(X, N), !.
walk(range, N) :- range(1, N, X), last_of(X, N), !.
walk(array, N) :- functor(Array, array, N), fill(N, Array).
walk(graph, N) :- forall(between(1, N, To), ( From is To - 1, assertz(link(From, To)) )), reach(0, N).

:- dynamic(link/2).
reach(Node, Node).
reach(From, To) :- link(From, Next), reach(Next, To).

down([]).
down([_|Rest]) :- down(Rest).

copy([], []).
copy([X|Xs], [X|Ys]) :- copy(Xs, Ys).

size([], 0).
size([_|Rest], N) :- size(Rest, M), N is M + 1.

count([], N, N).
count([_|Rest], Before, N) :- After is Before + 1, count(Rest, After, N).

turn([], Turned, Turned).
turn([X|Xs], Before, Turned) :- turn(Xs, [X|Before], Turned).

pair_up([], Pairs, Pairs).
pair_up([X|Xs], Before, Pairs) :- pair_up(Xs, [pair(X, X)|Before], Pairs).

carry([], _, []).
carry([X|Xs], Luggage, [X|Ys]) :- carry(Xs, Luggage, Ys).

wrap([]).
wrap([box(_)|Rest]) :- wrap(Rest).

element(X, [X|_]).
element(X, [_|Rest]) :- element(X, Rest).

range(Low, _, Low).
range(Low, High, X) :- Low < High, Next is Low + 1, range(Next, High, X).

last_of(X, N) :- X =:= N.

fill(0, _) :- !.
fill(Index, Array) :- arg(Index, Array, Index), Next is Index - 1, fill(Next, Array).
