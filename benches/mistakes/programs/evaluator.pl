% The value and the derivative of an expression in x.
value(x, X, X).
value(N, _, N) :- number(N).
value(A + B, X, V) :- value(A, X, U), value(B, X, W), V is U + W.
value(A * B, X, V) :- value(A, X, U), value(B, X, W), V is U * W.

slope(x, 1).
slope(N, 0) :- number(N).
slope(A + B, C + D) :- slope(A, C), slope(B, D).
slope(A * B, C * B + A * D) :- slope(A, C), slope(B, D).

slope_at(E, X, V) :-
    slope(E, D),
    value(D, X, V).

%% ?- slope_at(x * x + 3, 2, V).
