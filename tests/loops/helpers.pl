% The loop is to blame, not the helper in which it spends its time.
count(N, N) :- !.
count(I, N) :- J is I + 1, count(J, N).
build(0, []) :- !.
build(N, [N|Ns]) :- M is N - 1, build(M, Ns).
size([], N, N).
size([_|Xs], I, N) :- J is I + 1, size(Xs, J, N).

rounds(N) :- count(0, N), M is N + 1, rounds(M).
cubic(N) :- build(N, Xs), forall(member(X, Xs), count(0, X)), M is N + 1, cubic(M).
search(Xs) :- append(Xs, _, _), size(Xs, 0, N), count(0, N), fail.
from(N, N).
from(N, X) :- M is N + 1, from(M, X).
prime(N) :- \+ ( between(2, N, D), D < N, N mod D =:= 0 ).
even_prime(P) :- from(3, P), prime(P), P mod 2 =:= 0.
tree(leaf).
tree(node(Left, leaf)) :- tree(Left).
depth(leaf, 0).
depth(node(T, _), N) :- depth(T, M), N is M + 1.
shallow(T) :- tree(T), depth(T, N), N < 2.
inner(X, Y) :- between(1, inf, X), from(X, Y), Y < 0.
outer(X, Y) :- from(1, X), between(1, X, Y), Y > X.
visit(X) :- maplist(visit, [f(X)]).
ping(N) :- M is N + 1, pong(M).
pong(N) :- ping(N).
again([], All, N) :- M is N + 1, again(All, All, M).
again([_|Xs], All, N) :- again(Xs, All, N).
each([]).
each([N|Ns]) :- halve(N), each(Ns).
halve(1) :- !.
halve(N) :- M is N - 2, halve(M).
steady(N) :- count(0, 2000), M is N + 1, steady(M).
scan(Goal) :- between(1, inf, N), count(0, 50), N > 500, call(Goal).
think(0) :- !.
think(N) :- M is N - 1, think(M), think(M).
game(State) :- think(14), game(State).
turns(N) :- think(14), M is N + 1, turns(M).
match(N) :- ( N < 900000 -> think(14), M is N + 1, match(M) ; true ).
rally(N) :- think(14), return(N).
return(N) :- M is N + 1, rally(M).
tour(_, 0).
tour(Path, N) :- N > 0, member(X, [1, 2, 3, 4, 5, 6, 7, 8]), think(3), M is N - 1, tour([X|Path], M), X > 8.
:- dynamic chore/1.
chores :- think(12), retract(chore(_)), !, chores.
chores.
slowly(0).
slowly(s(N)) :- think(12), slowly(N).
nat(0).
nat(N) :- nat(M), N is M + 1.
negative(X) :- nat(X), think(14), X < 0.
splits(X) :- append(X, _, _), think(14), X = none.
up_to(N, _, N).
up_to(N, High, X) :- N < High, M is N + 1, up_to(M, High, X).
attempt :- think(14), throw(failed).
retry :- catch(attempt, failed, retry).
climb(0) :- !.
climb(N) :- M is N - 1, climb(M), true(N).
true(_).
stairs :- climb(8000), stairs.
spin :- spin.
tries(N) :- call_with_inference_limit(spin, 100000, _), M is N + 1, tries(M).
:- table sum_to/2.
sum_to(0, 0).
sum_to(N, Sum) :- N > 0, M is N - 1, sum_to(M, Rest), Sum is Rest + N.
sums(N) :- sum_to(N, _), M is N + 1, sums(M).
litter :- length(_, 1000000), litter.
sweeps(N) :- \+ ( up_to(0, 10000, X), X < 0 ), M is N + 1, sweeps(M).

%% ?- sweeps(0).
%% with budget=6
%% expect timeout | sweeps/1
%% proved NoExit | count 0 | sweeps/1

%% ?- negative(_).
%% with budget=6
%% expect timeout | nat/1 | Rejected in line 50
%% proved Rejected | count 0 | nat/1

%% ?- splits(_).
%% with budget=6
%% expect timeout | append/3 | Rejected in line 51
%% proved Rejected | count 0 | append/3

%% ?- up_to(0, 100000, X), think(14), X < 0.
%% with budget=6
%% expect timeout | hint Exponential

%% ?- retry.
%% with budget=6
%% expect proved | retry/0

%% ?- stairs.
%% with budget=12
%% expect proved | stairs/0

%% ?- tries(0).
%% with budget=30
%% expect timeout | tries/1

%% ?- sums(0).
%% expect timeout | sums/1 | clauses 1

%% ?- litter.
%% expect proved | litter/0

%% ?- forall(between(1, 60, N), assertz(chore(N))), chores.
%% with budget=20
%% expect exhausted | count 1 | no report

%% ?- findall(x, limit(60, slowly(_)), _).
%% with budget=20
%% expect exhausted | count 1 | no report

%% ?- tour([], 30).
%% expect timeout | tour/2 | hint MayEnd

%% ?- game(start).
%% with budget=3
%% expect proved | game/1 | at line 36

%% ?- turns(0).
%% with budget=6
%% expect timeout | turns/1 | hint NoBaseCase | at line 37
%% proved NoExit | count 0 | turns/1

%% ?- rally(0).
%% with budget=6
%% expect timeout | rally/1 | hint Guard
%% proved NoExit | count 0 | rally/1

%% ?- match(0).
%% with budget=6
%% expect timeout | no report or hint MayEnd or hint Exponential

%% ?- rounds(0).
%% expect timeout | rounds/1 | Rises 1: 0 1 2
%% proved NoExit | count 0 | rounds/1

%% ?- cubic(1).
%% expect timeout | cubic/1
%% proved NoExit | count 0 | cubic/1

%% ?- search(_).
%% expect timeout | append/3 | Rejected in line 11 | hint BoundGenerator
%% proved Rejected | count 0 | append/3

%% ?- even_prime(_).
%% expect timeout | from/2 | Rejected in line 15
%% proved Rejected | count 0 | from/2

%% ?- shallow(_).
%% expect timeout or memory | count 2 | tree/1 | Rejected in line 20

%% ?- inner(_, _).
%% expect timeout | from/2
%% proved Rejected | count 0 | from/2

%% ?- outer(_, _).
%% expect timeout | from/2
%% proved Rejected | count 0 | from/2

%% ?- visit(a).
%% expect timeout or memory | visit/1 | Grows 1
%% proved NoExit | count 0 | visit/1

%% ?- ping(0).
%% expect timeout | ping/1 or pong/1
%% proved NoExit | count 0 | ping/1

%% ?- again([], [a, b, c], 0).
%% expect timeout | again/3
%% proved NoExit | count 0 | again/3

%% ?- numlist(1, 200, Ns), maplist([N, M]>>(M is 2 * N + 1), Ns, Odd), each(Odd), each([4]).
%% with budget=5
%% expect timeout | halve/1 | hint Guard
%% proved NoExit | count 0 | halve/1

%% ?- steady(0).
%% expect timeout | steady/1
%% proved NoExit | steady/1

%% ?- scan(ping(0)).
%% with budget=2
%% expect timeout | ping/1 or pong/1
%% proved Rejected or because NoExit

%% ?- numlist(1, 20, Xs), permutation(Xs, _), fail.
%% expect timeout | no report or hint MayEnd
