% Each query ends: the two calls are variants, but a built-in can tell their variables apart.
ordered(Way, X, Y) :- first(Way, X, Y), !.
ordered(Way, X, Y) :- ordered(Way, Y, X).
both(Way) :- ordered(Way, A, B), ordered(Way, B, A).

first(nested, X, Y) :- f(X) @< f(Y).
first(sort, X, Y) :- sort([X, Y], [F|_]), F == X.
first(keysort, X, Y) :- keysort([X-a, Y-b], [_-a|_]).
first(setof, X, Y) :- setof(Z, member(Z, [X, Y]), [F|_]), F == X.
first(name, X, Y) :- term_to_atom(X, A), term_to_atom(Y, B), A @=< B.
first(format, X, Y) :- format(atom(A), "~w", [X]), format(atom(B), "~w", [Y]), A @=< B.

%% ?- forall(member(Way, [nested, sort, keysort, setof, name, format]), both(Way)).
%% expect exhausted | count 1 | no report
