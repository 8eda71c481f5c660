height(t, 0).
height(t(_, _, Balance, Left, Right), Height) :-
    height(Left, L), height(Right, R),
    abs(L - R) =< 1, compare(Balance, L, R),
    Height is max(L, R) + 1.

% Adds or removes a random key in both a tree and an ordered set, which must stay alike.
toggle(_, Tree0-Set0, Tree-Set) :-
    random_between(1, 60, Key),
    (   del_assoc(Key, Tree0, value(Key), Tree)
    ->  ord_selectchk(Key, Set0, Set)
    ;   put_assoc(Key, Tree0, value(Key), Tree), ord_add_element(Set0, Key, Set)
    ),
    height(Tree, _),
    assoc_to_keys(Tree, Set).

:- set_random(seed(1)), length(Steps, 2000), foldl(toggle, Steps, t-[], _).
:- forall(between(1, 20, N), ( numlist(1, N, Keys), pairs_keys(Pairs, Keys), list_to_assoc(Pairs, Tree), height(Tree, _) )).
:- list_to_assoc([b-2, a-1], A), only(V, get_assoc(b, A, V), 2), fails(get_assoc(c, A, _)), gives(K-W, gen_assoc(K, A, W), [a-1, b-2]).
:- list_to_assoc([b-2, a-1], A), map_assoc(succ, A, B), del_max_assoc(B, b, 3, C), only(L, assoc_to_list(C, L), [a-2]).
:- raises(list_to_assoc([a-1, a-2], _), domain_error(unique_key_pairs, _)), raises(get_assoc(a, [], _), type_error(assoc, [])).

:- forall(( subseq([1, 2, 3, 4], A, _), subseq([1, 2, 3, 4], B, _) ),
          ( union(A, B, Both), sort(Both, Union), only(U, ord_union(A, B, U), Union),
            intersection(A, B, Common), only(I, ord_intersection(A, B, I), Common),
            subtract(A, B, Rest), only(R, ord_subtract(A, B, R), Rest),
            ( subset(A, B) -> ord_subset(A, B) ; fails(ord_subset(A, B)) ) )).

:- randseq(100, 1000, Keys), pairs_keys_values(Pairs, Keys, Keys), list_to_heap(Pairs, Heap), heap_size(Heap, 100), msort(Pairs, Sorted), only(L, heap_to_list(Heap, L), Sorted).
:- only(S, randset(3, 3, S), [1, 2, 3]), forall(between(1, 50, _), ( random(X), X >= 0, X < 1, random_member(M, [a, b]), memberchk(M, [a, b]) )).
:- set_random(seed(7)), random(A), set_random(seed(7)), random(B), A == B.

:- vertices_edges_to_ugraph([d], [c-a, a-b], G), G == [a-[b], b-[], c-[a], d-[]],
   only(O, top_sort(G, O), [c, a, b, d]), only(R, reachable(c, G, R), [a, b, c]),
   only(C, transitive_closure(G, C), [a-[b], b-[], c-[a, b], d-[]]),
   add_edges(G, [b-c], Cyclic), fails(top_sort(Cyclic, _)), del_edges(Cyclic, [b-c], G).

:- only(V, option(depth(V), [size(1), depth = 2]), 2), fails(option(size(2), [size(1), size(2)])), only(W, option(depth(W), [], 0), 0).
:- only(G, del_vertices([a-[b, c], b-[c], c-[]], [b], G), [a-[c], c-[]]).
:- list_to_heap([2-b, 1-a, 3-c], H), delete_from_heap(H, P, b, R), P == 2, heap_to_list(R, [1-a, 3-c]).
:- raises(ord_list_to_assoc([[3]], _), domain_error(_, _)).
