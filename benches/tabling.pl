% Tabled programs. run(Program, Shape, Size) builds a graph and counts the answers.

:- dynamic(edge/2).
:- table left/2, right/2, double/2, generation/2, win/1.

left(X, Y) :- edge(X, Y).
left(X, Y) :- left(X, Z), edge(Z, Y).

right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).

double(X, Y) :- edge(X, Y).
double(X, Y) :- double(X, Z), double(Z, Y).

generation(X, Y) :- edge(P, X), edge(P, Y).
generation(X, Y) :- edge(P, X), generation(P, Q), edge(Q, Y).

win(X) :- edge(X, Y), tnot(win(Y)).

arc(chain, N, A, B) :- between(2, N, B), A is B - 1.
arc(cycle, N, A, B) :- between(1, N, A), B is A mod N + 1.
arc(random, N, A, B) :- between(1, N, A), between(1, 2, K), B is ((A * 7919 + K * 104729) ** 2 // 97) mod N + 1.

goal(win, win(_)) :- !.
goal(Name, Goal) :- functor(Goal, Name, 2).

run(Program, Shape, Size) :-
    forall(arc(Shape, Size, A, B), assertz(edge(A, B))),
    goal(Program, Goal),
    aggregate_all(count, Goal, Count),
    print(Count), nl.
