% Floating point: escape times on a grid.

benchmark(_) :-
    between(0, 29, Row), between(0, 39, Column),
    X is Column / 16.0 - 2.0, Y is Row / 14.0 - 1.0,
    escape(0.0, 0.0, X, Y, 0, _),
    fail.
benchmark(_).

escape(A, B, X, Y, N, Steps) :-
    (   N < 50, A * A + B * B < 4.0
    ->  C is A * A - B * B + X, D is 2.0 * A * B + Y, M is N + 1,
        escape(C, D, X, Y, M, Steps)
    ;   Steps = N
    ).
