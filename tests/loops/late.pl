% Loops that begin long after the first window.
work(0) :- !.
work(N) :- M is N - 1, work(M).
late(Goal) :- work(50000), call(Goal).

edge(a, b).
edge(b, a).
left(X, Y) :- edge(X, Y).
left(X, Y) :- left(X, Z), edge(Z, Y), Y == c.
fall(N) :- M is N - 1, fall(M).
pile(Xs) :- pile([x|Xs]).
stack(Xs) :- append(Xs, [x], Ys), stack(Ys).
suffix(S, L) :- append(_, S, Whole), length(Whole, N), N < 0, Whole = L.
square(N) :- between(1, inf, I), I * I =:= N.
spin :- repeat, fail.
nat(0).
nat(N) :- nat(M), N is M + 1.
negative(N) :- nat(N), N < 0.
bits([]).
bits([B|Bs]) :- member(B, [0, 1]), bits(Bs).
deepening(Bs) :- length(Bs, _), bits(Bs), sum_list(Bs, S), S < 0.
walk(X, Seen) :- edge(X, Y), walk(Y, [X|Seen]).

%% ?- late(left(a, c)).
%% with budget=4
%% expect loop | proved | left/2

%% ?- late(fall(5)).
%% expect timeout | fall/1 | hint NoBaseCase
%% proved NoExit | count 0 | fall/1

%% ?- late(pile([])).
%% expect timeout or memory | pile/1 | Grows 1
%% proved NoExit | count 0 | pile/1

%% ?- late(stack([])).
%% expect timeout or loop | count 0 | stack/1

%% ?- late(suffix([a], [b])).
%% expect timeout or loop | count 0 | append/3

%% ?- late(square(2)).
%% expect timeout | between/3 | Rejected in line 14
%% proved Rejected | count 0 | between/3

%% ?- late(spin).
%% expect timeout | repeat/0 | Rejected in line 15
%% proved Rejected | count 0 | repeat/0

%% ?- late(negative(_)).
%% expect timeout | nat/1

%% ?- late(deepening(_)).
%% with budget=4
%% expect timeout | length/2

%% ?- late(walk(a, [])).
%% expect timeout or memory | walk/2 | Circles 1: b a b or Circles 1: a b a | hint Visited
%% proved NoExit | count 0 | walk/2
