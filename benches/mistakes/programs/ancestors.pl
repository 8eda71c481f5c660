% A family tree.
parent(ada, ben).
parent(ada, cleo).
parent(ben, dan).
parent(dan, eve).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :-
    parent(X, Z),
    ancestor(Z, Y).

generations(X, X, 0).
generations(X, Y, N) :-
    parent(X, Z),
    generations(Z, Y, M),
    N is M + 1.

%% ?- ancestor(ada, Who).
%% ?- generations(ada, eve, N).
