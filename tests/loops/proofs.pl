% Repeated goals: those that prove a loop, and those that do not.
:- dynamic(fuel/1).
fuel(1). fuel(2). fuel(3).

long(Xs) :- long(Xs), Xs = [].
hop(N) :- M is (N + 1) mod 500, hop(M).
chatty :- write(hello), nl, chatty.
wrapped(X) :- maplist(wrapped, [X]).
guarded :- catch(guarded, my_error, true).
twice(a).
twice(X) :- twice(Y), next(Y, X).
next(a, b).
next(b, c).
stuck :- stuck.

burn :- retract(fuel(_)), !, burn.
burn.
tick :- nb_getval(ticks, N), N < 5, !, M is N + 1, nb_setval(ticks, M), tick.
tick.
undo :- b_getval(left, [_|Rest]), !, b_setval(left, Rest), undo.
undo.
roll :- N is random(50), ( N =:= 1 -> true ; roll ).
order(X, Y) :- compare(<, X, Y), !.
order(X, Y) :- order(Y, X).
sorted(X, Y) :- msort([X, Y], [First, _]), First == X, !.
sorted(X, Y) :- sorted(Y, X).
grind(T) :- arg(1, T, [_|Rest]), !, setarg(1, T, Rest), grind(T).
grind(_).
% Only the far end of the list tells two of these goals apart.
shorten([]).
shorten([_|Xs]) :- shorten(Xs).
% The variant has exited less often than its ancestor.
stream(0).
stream(N) :- stream(M), N is M + 1.
aliased(X, Y) :- X == Y, !.
aliased(X, _) :- aliased(X, X).

%% ?- numlist(1, 3000, Xs), long(Xs).
%% with budget=20
%% expect loop | proved | long/1

%% ?- hop(0).
%% expect loop | proved | hop/1 | hint Visited

%% ?- chatty.
%% expect loop | proved | chatty/0

%% ?- wrapped(a).
%% expect loop | proved | wrapped/1

%% ?- guarded.
%% expect loop | proved | guarded/0

%% ?- twice(_).
%% expect loop | proved | count 3 | hint LeftRecursion

%% ?- catch(stuck, error(resource_error(loop), _), true).
%% expect exhausted | count 1 | proved

%% ?- call_with_depth_limit(stuck, 100, depth_limit_exceeded).
%% expect exhausted | count 1 | no report

%% ?- call_with_inference_limit(stuck, 1000, inference_limit_exceeded).
%% expect exhausted | count 1 | no report

%% ?- stuck.
%% with check=auto,lp on_loop=prune
%% expect exhausted | by lp

%% ?- burn.
%% expect exhausted | count 1 | no report

%% ?- nb_setval(ticks, 0), tick.
%% expect exhausted | count 1 | no report

%% ?- b_setval(left, [a, b, c]), undo.
%% expect exhausted | count 1 | no report

%% ?- roll.
%% expect exhausted | count 1 | no report

%% ?- order(A, B), order(B, A), sorted(A, B), sorted(B, A).
%% expect exhausted | count 1 | no report

%% ?- grind(box([a, a, a])).
%% expect exhausted | count 1 | no report

%% ?- findall(a, between(1, 5000, _), Xs), shorten(Xs).
%% expect exhausted | count 1 | no report

%% ?- stream(N), N > 50, !.
%% expect exhausted | count 1 | no report

%% ?- aliased(_, _).
%% expect exhausted | count 1 | no report

%% ?- between(1, 500, _).
%% with max_answers=100
%% expect limit | no report

%% ?- numlist(1, 500, Xs), member(_, Xs).
%% with max_answers=100
%% expect limit | no report
