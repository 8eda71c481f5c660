% Meta-programming: an interpreter over clause/2 that runs Peano arithmetic, and the same run directly.

:- dynamic(add/3).
:- dynamic(times/3).
:- dynamic(factorial/2).

benchmark(_) :- N = s(s(s(s(s(s(z)))))), solve(factorial(N, F)), factorial(N, F), !.

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(Goal) :- clause(Goal, Body), solve(Body).

add(z, N, N).
add(s(M), N, s(S)) :- add(M, N, S).
times(z, _, z).
times(s(M), N, P) :- times(M, N, Q), add(N, Q, P).
factorial(z, s(z)).
factorial(s(N), F) :- factorial(N, G), times(s(N), G, F).
