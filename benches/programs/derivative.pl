% Symbolic: differentiates an expression five times, simplifying as it goes.

benchmark(_) :- derivatives(5, (x * x + 1) * sin(x) / (x + 2), _).

derivatives(0, E, E) :- !.
derivatives(N, E, R) :- d(E, D), simplify(D, S), M is N - 1, derivatives(M, S, R).

d(x, 1) :- !.
d(C, 0) :- atomic(C), !.
d(U + V, A + B) :- d(U, A), d(V, B).
d(U - V, A - B) :- d(U, A), d(V, B).
d(U * V, A * V + U * B) :- d(U, A), d(V, B).
d(U / V, (A * V - U * B) / (V * V)) :- d(U, A), d(V, B).
d(sin(U), cos(U) * A) :- d(U, A).
d(cos(U), 0 - sin(U) * A) :- d(U, A).

simplify(E, E) :- atomic(E), !.
simplify(E, S) :- E =.. [F|Args], simplify_all(Args, Simple), T =.. [F|Simple], rewrite(T, S).

simplify_all([], []).
simplify_all([E|Es], [S|Ss]) :- simplify(E, S), simplify_all(Es, Ss).

rewrite(0 + X, X) :- !.
rewrite(X + 0, X) :- !.
rewrite(X - 0, X) :- !.
rewrite(0 * _, 0) :- !.
rewrite(_ * 0, 0) :- !.
rewrite(1 * X, X) :- !.
rewrite(X * 1, X) :- !.
rewrite(X + Y, Z) :- integer(X), integer(Y), !, Z is X + Y.
rewrite(X, X).
