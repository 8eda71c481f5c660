% Each mistake gets the hint that fits it.
sum([], Sum, Sum).
sum([X|Xs], Before, Sum) :- After is Before + X, sum([X|Xs], After, Sum).
hanoi(0, _, _, _) :- !.
hanoi(N, A, B, C) :- M is N - 1, hanoi(N, A, C, B), hanoi(M, C, B, A).
factorial(0, 1).
factorial(N, F) :- factorial(N - 1, G), F is N * G.
letters --> [a], letters.
letters --> [].
count(N, N) :- !.
count(I, N) :- J is I + 1, count(J, N).
risky :- throw(oops).
retry :- catch(risky, oops, retry).
:- table walk/3.
walk(X, Y, 1) :- road(X, Y).
walk(X, Y, N) :- walk(X, Z, M), road(Z, Y), N is M + 1.
road(a, b).
road(b, a).
menu :- read(Choice), ( Choice == quit -> true ; menu ).
fib(N, N) :- N < 2.
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
swap([X, Y|T], [Y, X|T]) :- X >= Y.
bubble(L, S) :- swap(L, M), !, bubble(M, S).
bubble(L, L).
hail(1, N, N) :- !.
hail(X, I, N) :- Y is X // 2, J is I + 1, hail(Y, J, N).
tick(T) :- between(1, 900000, _), !, U is T + 1, tick(U).
even(0).
even(N) :- M is N - 1, odd(M).
odd(N) :- M is N - 1, even(M).
before_first(I) :- nth1(I, _, x), I < 1.
breadth([[Goal|Path]|_], Goal, Path).
breadth([[X|Path]|Queue], Goal, Found) :-
    findall([Y, X|Path], ( road(X, Y) ; road(Y, X) ), New),
    append(Queue, New, Longer),
    breadth(Longer, Goal, Found).
paid(0, _).
paid(Bill, Each) :- Bill > 0, member(Each, [0, 1]), Left is Bill - Each, paid(Left, Each).
halve(N, M) :- N > 9, M is N // 2.
halve(N, N).
settle(0).
settle(N) :- halve(N, M), settle(M).
joins(Person, Queue) :- append([first|Queue], [Person], Queue).
size([], 0).
size([_|Tail], N) :- size(Tail, M), N is M + 1.
trail([Goal|_], Goal).
trail([X|Path], Goal) :- road(X, Y), trail([Y, X|Path], Goal).

%% ?- paid(4, Each).
%% expect proved | hint ZeroStep

%% ?- settle(40).
%% expect proved | hint CatchAll

%% ?- joins(sam, _).
%% expect proved | hint SameVariable

%% ?- List = [a|List], set_prolog_flag(occurs_check, true), size(List, _).
%% expect proved | hint BoundCyclic

%% ?- trail([a], z).
%% expect proved | Circles 1: a b a | hint Visited

%% ?- breadth([[a]], z, Path).
%% with budget=10
%% expect breadth/3 | Grows 1 | hint MayCircle

%% ?- bubble([1, 1], S).
%% expect proved | hint NoProgress

%% ?- hail(0, 0, N).
%% expect hail/3 | hint Stalls

%% ?- tick(0).
%% expect tick/1 | hint NoBaseCase
%% proved NoExit | count 0 | tick/1

%% ?- even(7).
%% expect even/1 | Falls 1: -1 -3 -5

%% ?- before_first(_).
%% expect nth1/3

%% ?- menu.
%% expect menu/0 | hint TestEnd

%% ?- fib(60, F).
%% expect timeout | no report or LeavesChoices or hint MayEnd or hint Exponential

%% ?- sum([1, 2], 0, S).
%% expect sum/3 | hint Unchanged

%% ?- hanoi(3, a, b, c).
%% expect proved | hint Unchanged

%% ?- factorial(3, F).
%% expect factorial/2 | hint Evaluate

%% ?- phrase(letters, L).
%% expect proved | hint BaseCaseFirst

%% ?- repeat, X = more, X == quit, !.
%% expect repeat/0 | hint EndRepeat

%% ?- count(0, 400000000).
%% expect count/2 | hint MayEnd

%% ?- retry.
%% expect proved | at line 13

%% ?- walk(a, Y, N).
%% expect walk/3 | TableGrows | Rises 3: 1 2 3 4 | at line 16 | hint BoundAnswers
