age(ann, 11). age(bob, 8). age(cy, 11). age(di, 5).

:- gives(A-Ns, bagof(N, age(N, A), Ns), [5-[di], 8-[bob], 11-[ann, cy]]), only(As, setof(A, N^age(N, A), As), [5, 8, 11]).
:- fails(bagof(X, age(X, 0), _)), raises(bagof(_, _, _), instantiation_error), raises(setof(X, age(X, _), a), type_error(list, a)).

witness(1, f(_)). witness(2, a). witness(3, f(_)).
:- gives(Y-L, bagof(X, witness(X, Y), L), [a-[2], f(_)-[1, 3]]).

:- only(C, aggregate_all(count, age(_, _), C), 4), only(S, aggregate_all(sum(A * 0.5), age(_, A), S), 17.5), only(Z, aggregate_all(sum(_), fail, Z), 0).
:- only(M, aggregate_all(max(A, N), age(N, A), M), max(11, ann)), only(L, aggregate_all(min(N), age(N, _), L), ann), fails(aggregate_all(max(_), fail, _)).
:- only(M, aggregate_all(max(A-N), age(N, A), M), 11-cy), only(R, aggregate_all(r(count, set(A)), age(_, A), R), r(4, [5, 8, 11])).
:- only(C, aggregate_all(count, A, age(_, A), C), 3), gives(A-K, aggregate(count, N^age(N, A), K), [5-1, 8-1, 11-2]).
:- raises(aggregate_all(mean, true, _), domain_error(aggregate, mean)).

:- gives(X, limit(2, between(1, inf, X)), [1, 2]), gives(Y, offset(3, age(Y, _)), [di]), only(Z, call_nth(age(Z, _), 2), bob).
:- gives(A, distinct(A, age(_, A)), [11, 8, 5]), gives(X, distinct(member(X, [a, b, a, a])), [a, b]).
:- gives(N, order_by([desc(A), desc(N)], age(N, A)), [cy, ann, bob, di]).
:- gives(L, findnsols(3, N, age(N, _), L), [[ann, bob, cy], [di]]), gives(E, findnsols(2, _, fail, E), [[]]).
:- only(L, ( length(L, 2), foreach(member(I, [1, 2]), nth1(I, L, I)) ), [1, 2]).
:- only(L, findall(X, member(X, [1]), L, [end]), [1, end]), forall(age(_, A), A > 4), fails(forall(age(_, B), B > 5)).

:- gives(K-Vs, group_by(K, V, member(t(K, V, _), [t(b, 1, x), t(a, 2, y), t(b, 3, z)]), Vs), [a-[2], b-[1, 3]]).
