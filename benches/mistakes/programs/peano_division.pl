% Division of successor numbers by repeated subtraction.
less(0, s(_)).
less(s(X), s(Y)) :- less(X, Y).

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

divide(X, Y, 0, X) :- less(X, Y).
divide(X, Y, s(Q), R) :-
    add(Y, Left, X),
    divide(Left, Y, Q, R).

%% ?- divide(s(s(s(s(s(0))))), s(s(0)), Q, R).
