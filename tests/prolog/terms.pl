:- gives(T, ( member(T, [var, nonvar, atom, number, atomic, compound, callable, is_list, ground]), call(T, []) ), [nonvar, atom, atomic, callable, is_list, ground]).
:- X is 2^70, maplist(call, [integer, number, atomic], [X, X, X]), fails(call(float, X)).

:- only(N/A, functor(f(a, b), N, A), f/2), only(T, functor(T, f, 2), f(_, _)), only(U, functor(U, 1.5, 0), 1.5).
:- raises(functor(_, _, 1), instantiation_error), raises(functor(_, f(a), 1), type_error(atomic, f(a))).
:- only(X, arg(2, f(a, b), X), b), fails(arg(3, f(a, b), _)), raises(arg(1, a, _), type_error(compound, a)).
:- only(L, f(a, [b]) =.. L, [f, a, [b]]), only(T, T =.. ['.', a, []], [a]), only(U, U =.. [1], 1).
:- raises(_ =.. [], domain_error(non_empty_list, [])), raises(_ =.. [1, 2], type_error(atom, 1)), raises(_ =.. [f|_], instantiation_error).
:- copy_term(f(X, Y, X), f(A, B, C)), A == C, A \== B, A \== X, B \== Y.
:- term_variables(f(X, g(Y, X), Z), Vs), Vs == [X, Y, Z].
:- only(T-E, ( T = f(X, _, X), numbervars(T, 5, E) ), f('$VAR'(5), '$VAR'(6), '$VAR'(5))-7).
:- T = f(a), ( setarg(1, T, b), fail ; T == f(a) ), ( nb_setarg(1, T, g(c)), fail ; T == f(g(c)) ).
:- term_hash(f(a), H), term_hash(f(a), H), integer(H), term_hash(f(_), V), var(V).
:- gives(S, sub_term(S, f(g(a), b)), [f(g(a), b), g(a), a, b]), only(N, occurrences_of_var(X, f(X, _, X), N), 2).

:- f(X, Y) =@= f(Y, X), f(X, X) \=@= f(X, Y), f(X, a) \=@= f(a, X).
:- subsumes_term(f(_, _), f(Z, Z)), fails(subsumes_term(f(Z, Z), f(_, _))), fails(subsumes_term(Z, f(Z))).
:- fails(unify_with_occurs_check(X, f(X))), f(X, b) \= f(a, X), var(X).
:- only(L, msort([f(a), b, 1, 1.0, [a], _, 0], L), [_, 0, 1.0, 1, b, f(a), [a]]).
:- only(O, compare(O, 1, a), <), raises(compare(less, 1, 2), domain_error(order, less)).
:- dif(a, b), fails(dif(f(X), f(X))).

:- nb_setval(v, f(1)), ( b_setval(v, 2), b_getval(v, 2), fail ; nb_getval(v, f(1)) ).
:- ( b_setval(w, 1), nb_setval(w, [2]), nb_getval(w, [2]), fail ; nb_getval(w, [2]) ).
:- nb_setval(tally, t(0, [])), forall(between(1, 3, I), ( nb_getval(tally, T), arg(2, T, L), nb_setarg(1, T, I), nb_setarg(2, T, [I|L]) )).
:- nb_getval(tally, T), T == t(3, [3, 2, 1]), setarg(1, T, undone).
:- forall(between(1, 200000, I), ( nb_getval(tally, t(_, L)), nb_setval(tally, t(I, L)) )), garbage_collect, nb_getval(tally, t(200000, [3, 2, 1])).
:- nb_setval(open, f(_)), ( nb_getval(open, f(1)), fail ; nb_getval(open, f(2)) ).
:- nb_getval(open, f(X)), var(X).
:- b_setval(x, f(X)), b_getval(x, f(Y)), X == Y.
:- raises(nb_getval(x, _), existence_error(variable, x)).
:- flag(c, 0, 5), flag(c, N, N + 1), get_flag(c, 6), gensym(g, g1), gensym(g, g2).
:- recordz(k, b), recorda(k, a), recordz(k, c, R), recordz(other, d), gives(X, recorded(k, X), [a, b, c]), erase(R), gives(Y, recorded(k, Y), [a, b]).

:- only(V, current_prolog_flag(bounded, V), false), raises(set_prolog_flag(bounded, true), permission_error(modify, flag, bounded)).
:- raises(set_prolog_flag(unknown, maybe), domain_error(flag_value, unknown+maybe)), raises(current_prolog_flag(f, _), domain_error(prolog_flag, f)).
:- set_prolog_flag(occurs_check, true), fails(X = f(X)), set_prolog_flag(occurs_check, false).
:- set_prolog_flag(double_quotes, chars).
:- "ab" == [a, b].
:- char_conversion(x, y), set_prolog_flag(char_conversion, on).
:- x == 'y', 'x' \== y, set_prolog_flag(char_conversion, off).

:- raises(must_be(positive_integer, 0), type_error(positive_integer, 0)), raises(must_be(list(integer), [a]), type_error(integer, a)).
:- raises(must_be(list, [a|_]), instantiation_error), raises(assertion(fail), assertion_failed(fail)).
:- debug(topic), debugging(topic), nodebug(topic), fails(debugging(topic)), debug(topic, 'not shown', []).

:- [:- dynamic(a/1)] == [(:- dynamic(a/1))].

% Compiled code has instructions of its own for these modes.
parts(Term, Result) :- functor(Term, Name, Arity), functor(Copy, Name, Arity), Result = Copy/Arity.
nth_part(N, Term, Result) :- arg(N, Term, Part), Result = Part.
own_name(Term) :- functor(Term, Same, Same).
:- maplist(parts, [f(a, b), [a], 1.5, a], [F/2, L/2, 1.5/0, a/0]), F =@= f(_, _), L =@= [_|_], own_name(0), fails(own_name(a)).
:- raises(parts(_, _), instantiation_error), catch(parts(_, _), error(_, context(Culprit, _)), true), Culprit == functor/3.
:- nth_part(2, [a|b], b), nth_part(1, f(a), a), fails(nth_part(0, f(a), _)), fails(nth_part(2, f(a), _)), raises(nth_part(1, a, _), type_error(compound, a)).

:- only(M-G, strip_module(a:b:go, M, G), b-go), only(N-H, strip_module(go, N, H), user-go).
