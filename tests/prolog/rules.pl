sign(0, S) => S = zero.
sign(N, S), N > 0 => S = plus.
sign(N, S), N < 0 => S = minus.
size([], N) => N = 0.
size([_|Xs], N) => size(Xs, M), N is M + 1.
same(X, f(X, g(Y)), R) => R = Y.
same(_, _, R) => R = none.

:- only(S, sign(0, S), zero), only(T, sign(-2, T), minus), only(N, size([a, b], N), 2).
:- raises(size(_, _), existence_error(matching_rule, size(_, _))), raises(size([a|b], _), existence_error(matching_rule, size(b, _))).
:- same(A, f(A, g(1)), 1), same(A, f(B, g(1)), none), A \== B, same(1, f(1, G), none), var(G).

goal_expansion(inches(In, Cm), Cm is In * 2.54).
goal_expansion(twice(X, Y), ( inches(X, Z), Y is 2 * Z )).
goal_expansion(succ(X, Y), plus(X, 10, Y)).
shelf(Cms) :- findall(Cm, ( member(In, [10]), \+ \+ twice(In, _), twice(In, Cm) ), Cms).
next(X, Y) :- succ(X, Y).
:- shelf([50.8]), next(1, 2), expand_goal(( succ(1, X), foo ), Goal), Goal == ( plus(1, 10, X), foo ).
:- expects_dialect(swi).
far(X, Y) :- succ(X, Y).
:- far(1, 11).
