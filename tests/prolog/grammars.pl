as([]) --> [].
as([a|As]) --> [a], as(As).
peek(X), [X] --> [X].
committed --> [a], !.
committed --> [].

term_expansion(twice(Fact), [Fact, Fact]).
twice(fact).

:- gives(L-R, phrase(as(L), [a, b], R), [[]-[a, b], [a]-[b]]), only(X-S, phrase(peek(X), [q], S), q-[q]).
:- fails(phrase(committed, [a], [a])).
:- gives(X, phrase(( [X], ( [b] | [c] ), \+ [_], { X \== z } ), [a, c]), [a]), phrase([], []).
:- raises(phrase(_, []), instantiation_error), raises(phrase(1, []), type_error(callable, 1)), raises(phrase(as(_), a), type_error(list, a)).
:- only(C, expand_term((a --> b, [c]), C), (a(S0, S) :- b(S0, S1), S1 = [c|S])), only(D, expand_term(twice(x), D), [x, x]).
:- gives(x, fact, [x, x]).

:- only(Ns, once(phrase(( blanks, sequence(number, ",", Ns), eos ), " 1,-2.5,3e2")), [1, -2.5, 300.0]).
:- only(K-V, phrase(( string_without("=", K), "=", xinteger(V) ), "k=fF"), "k"-255), only(Cs, phrase(integer(12), Cs), "12").
