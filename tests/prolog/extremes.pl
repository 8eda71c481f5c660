% Deep, cyclic and much shared terms give the right result or a clean error.

deep(0, _) :- !.
deep(N, s(T, x)) :- M is N - 1, deep(M, T).

shared(0, _) :- !.
shared(N, f(T, T)) :- M is N - 1, shared(M, T).

alike(A, B) :-
    A =@= B, subsumes_term(A, B), term_variables(A, [_]), copy_term(A, C), C =@= A,
    sort([A, B, A], [_, _]), memberchk(B, [x, A]), numbervars(A, 0, 1),
    nb_setval(kept, A), nb_getval(kept, B), bagof(x, member(_, [A]), [x]).

:- deep(100000, A), deep(100000, B), term_to_atom(A, Text), term_to_atom(Read, Text), Read =@= A, alike(A, B).
:- shared(100, A), shared(100, B), alike(A, B), raises(term_to_atom(A, _), resource_error(_)).
:- A = f(A, _), B = f(B, _), alike(A, B).
:- L = [a|L], forall(member(G, [length(L, _), memberchk(b, L), sort(L, _), atom_chars(_, L), _ =.. L]), raises(G, type_error(list, _))).
:- G = _^G, raises(bagof(_, G, _), type_error(_, _)), B = (a, B), raises(phrase(B, []), type_error(_, _)).
:- raises(length(_, 100000000000), resource_error(_)), raises(functor(_, f, 200000000), resource_error(_)), raises(tab(10^12), resource_error(_)).
:- shared(100, A), with_output_to(atom(Text), write_term(A, [max_depth(1)])), Text == 'f(...,...)'.

% What is kept off the heap is bounded too.
:- set_prolog_flag(stack_limit, '4m').
:- raises(( between(1, inf, Key), set_flag(Key, 1), fail ), resource_error(_)).
:- raises(( repeat, recordz(key, term), fail ), resource_error(_)).
:- raises(with_output_to(atom(_), ( repeat, tab(1000), fail )), resource_error(_)).
:- raises(( repeat, open_string(text, _), fail ), resource_error(_)).
