:- gives(A+B, append(A, B, [1, 2]), [[]+[1, 2], [1]+[2], [1, 2]+[]]), only(L, append([[1], [], [2]], L), [1, 2]).
:- gives(X, member(X, [a, b]), [a, b]), only(Y, member(Y, [a]), a).
:- only(V, memberchk(k-V, [j-1, k-2, k-3]), 2), only(L, memberchk(a, L), [a|_]), fails(memberchk(f(X, X), [f(a, b)])).
:- only(N, length([a, b], N), 2), only(L, length(L, 2), [_, _]), gives(M, limit(2, length([a|_], M)), [1, 2]).
:- raises(length(a, _), type_error(list, a)), raises(length(_, -1), domain_error(not_less_than_zero, -1)), fails(length(L, L)).
:- only(R, reverse([1, 2, 3], R), [3, 2, 1]), gives(L, reverse(L, [1, 2]), [[2, 1]]).
:- only(X, nth0(1, [a, b], X), b), gives(I-Y, nth1(I, [a, b], Y), [1-a, 2-b]), fails(nth1(0, [a], _)), raises(nth0(a, [a], _), type_error(integer, a)).
:- only(L, nth1(2, L, x, [a, b]), [a, x, b]), gives(I-R, nth0(I, [a, b], _, R), [0-[b], 1-[a]]).
:- gives(X-R, select(X, [a, b], R), [a-[b], b-[a]]), gives(L, select(a, [a, a], b, L), [[b, a], [a, b]]).
:- gives(P, permutation([1, 2, 3], P), [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]), gives(L, permutation(L, [a]), [[a]]).
:- only(X, last([a, b], X), b), only(F, flatten([a, [[b], []], _], F), [a, b, _]), only(D, delete([f(1), g, f(2)], f(_), D), [g]).
:- only(L, numlist(1, 3, L), [1, 2, 3]), only(S, sum_list([1, 2.5], S), 3.5), only(M, max_list([1, 3, 2], M), 3), only(N, min_member(N, [b, 1, a]), 1).
:- only(M, max_member(=<, M, [1, 3, 2]), 3), only(C, clumped([a, a, b], C), [a-2, b-1]).
:- only(S, list_to_set([b, X, a, b, X, _], S), [b, _, a, _]), is_set([a, b]), fails(is_set([a, a])).
:- only(U-I-D, ( union([a, b], [b, c], U), intersection([a, b], [b, c], I), subtract([a, b], [b, c], D) ), [a, b, c]-[b]-[a]).

:- only(S, sort([c, 1, b, c, 1.0], S), [1.0, 1, b, c]), only(K, keysort([b-1, a-2, b-0], K), [a-2, b-1, b-0]).
:- L = [f(1, a), f(2, b), f(1, c)], only(S, sort(1, @>=, L, S), [f(2, b), f(1, a), f(1, c)]), only(U, sort(1, @>, L, U), [f(2, b), f(1, a)]).
:- raises(sort([a|_], _), instantiation_error), raises(keysort([a], _), type_error(pair, a)), raises(sort([], a), type_error(list, a)).
:- only(S, predsort([O, A, B]>>compare(O, B, A), [1, 3, 2, 3], S), [3, 2, 1]).
:- numlist(1, 200, Ns), maplist([N, f(N)]>>true, Ns, Sorted), random_permutation(Sorted, Mixed), only(S, msort(Mixed, S), Sorted).

:- only(L, maplist(succ, L, [1, 2]), [0, 1]), only(S, foldl(plus, [1, 2, 3], 0, S), 6), only(V, scanl(plus, [1, 2], 0, V), [0, 1, 3]).
:- only(I-E, partition(<(1), [1, 2, 0], I, E), [2]-[1, 0]), only(L, exclude(atom, [a, 1], L), [1]), only(C, convlist(atom_number, [a, '1'], C), [1]).
:- maplist([X]>>(X = _Own), [a, b]), fails(maplist(Shared/[X]>>(X = Shared), [a, b])), only(Z, call([A]>>plus(A, 1), 2, Z), 3).
:- only(G, group_pairs_by_key([a-1, a-2, b-3], G), [a-[1, 2], b-[3]]), only(T, transpose_pairs([a-2, b-1], T), [1-b, 2-a]).

% The library keeps its own definitions.
append(mine, mine, mine).
:- gives(X, append(X, _, _), [mine]), only(L, append([[1], [2]], L), [1, 2]).
