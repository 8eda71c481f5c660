abc(Tree) :- list_to_rbtree([b-2, a-1, c-3], Tree).
add(_-Value, Before, After) :- After is Before + Value.
holds(Tree, Pairs) :- only(Found, rb_visit(Tree, Found), Pairs).

:- rb_new(T), rb_empty(T), is_rbtree(T), fails(is_rbtree(t)), fails(rb_min(T, _, _)), rb_insert(T, a, 1, U), holds(U, [a-1]).
:- abc(T), only(V, rb_lookup(b, V, T), 2), gives(K, rb_in(K, _, T), [a, b, c]), rb_min(T, a, 1), rb_max(T, c, 3), rb_keys(T, [a, b, c]), rb_size(T, 3).
:- abc(T), only(K-V, rb_next(T, a, K, V), b-2), only(J, rb_previous(T, c, J, _), b), fails(rb_next(T, c, _, _)), fails(rb_previous(T, z, _, _)).
:- abc(T), fails(rb_insert_new(T, a, 0, _)), fails(rb_update(T, z, 0, _)), rb_update(T, a, 1, 9, U), rb_insert_new(U, d, 4, V), holds(V, [a-9, b-2, c-3, d-4]).
:- abc(T), rb_delete(T, b, U), rb_delete(U, a, 1, V), holds(V, [c-3]), rb_del_min(T, a, 1, W), rb_del_max(W, c, 3, X), holds(X, [b-2]).
:- abc(T), rb_map(T, integer), rb_map(T, succ, U), rb_apply(U, a, succ, V), rb_partial_map(V, [c, z], succ, W), holds(W, [a-3, b-3, c-5]).
:- abc(T), only(S, rb_fold(add, T, 0, S), 6), rb_clone(T, U, [a-x, b-y, c-z]), ord_list_to_rbtree([a-x, b-y, c-z], U).

:- ht_new(H), ht_is_hashtable(H), ht_put(H, a, 1), ht_put_new(H, b, 2), fails(ht_put_new(H, b, 3)), ht_put(H, c, 4, 0, 0), ht_update(H, b, 2, 7),
   ht_del(H, a, 1), \+ \+ ht_put(H, z, 0), ht_pairs(H, [b-7, c-4]), ht_keys(H, [b, c]), ht_size(H, 2), gives(K, ht_gen(H, K, _), [b, c]).
:- ht_pairs(H, [x-1]), only(V, ht_get(H, x, V), 1).

:- empty_nb_set(S), forall(between(1, 200, N), ( K is N mod 50, add_nb_set(K, S) )), size_nb_set(S, 50), numlist(0, 49, L), nb_set_to_list(S, L).
:- empty_nb_set(S), add_nb_set(f(_), S, true), add_nb_set(f(_), S, false), fails(add_nb_set(a, S, false)), gives(X, gen_nb_set(S, X), [f(_)]).

:- list_to_heap([2-b, 1-a, 3-c], H), is_heap(H), min_of_heap(H, 1, a, 2, b), only(C-R, ord_intersection([a, b], [b, c], C, R), [b]-[c]).
:- only(G, complement([a-[b], b-[], c-[]], G), [a-[c], b-[a, c], c-[a, b]]), only(U, ugraph_union([1-[2], 2-[]], [1-[3], 3-[]], U), [1-[2, 3], 2-[], 3-[]]).
:- only(G, compose([1-[2], 2-[]], [2-[3], 3-[]], G), [1-[3], 2-[], 3-[]]).

:- use_module(library(record)).
:- record point(x:integer=0, y=none), empty(inside).
:- default_point(P), P == point(0, none), is_point(P), fails(is_point(point(a, b))), point_x(P, 0), point_data(y, P, none), is_empty(empty(_)).
:- only(P, make_point([y(2), x(1)], P), point(1, 2)), only(R, make_point([z(1), x(3)], _, R), [z(1)]), fails(make_point([z(1)], _)).
:- only(Q, set_x_of_point(5, point(0, a), Q), point(5, a)), raises(set_x_of_point(a, point(0, a), _), type_error(integer, a)).
:- default_point(P), set_y_of_point(b, P), \+ \+ nb_set_x_of_point(2, P), set_point_field(y(c), P, point(2, c)), set_point_fields([], P, point(2, b)).
