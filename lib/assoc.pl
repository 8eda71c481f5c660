% Association lists, as AVL trees (Adelson-Velsky and Landis, 1962). The empty tree is t. A node is
% t(Key, Value, Balance, Left, Right), where Balance compares the height of Left with that of Right.

%! empty_assoc(?Assoc)
%  Assoc has no keys.
empty_assoc(t).

%! is_assoc(@Term)
%  True if Term has the form of an association list.
is_assoc(Term) :- ( Term == t -> true ; subsumes_term(t(_, _, _, _, _), Term) ).

%! '$must_be_assoc'(@Term) is pure sensitive det
'$must_be_assoc'(Term) :-
    (   var(Term)
    ->  instantiation_error(Term)
    ;   ( Term == t ; Term = t(_, _, _, _, _) )
    ->  true
    ;   type_error(assoc, Term)
    ).

%! get_assoc(+Key, +Assoc, ?Value)
%  Key has this Value in Assoc.
get_assoc(Key, Assoc, Value) :- '$must_be_assoc'(Assoc), avl_find(Assoc, Key, Value).

avl_find(t(Here, Held, _, Left, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order == (<)
    ->  avl_find(Left, Key, Value)
    ;   Order == (>)
    ->  avl_find(Right, Key, Value)
    ;   Value = Held
    ).

%! get_assoc(+Key, +Assoc, ?Old, ?Changed, ?New)
%  Key has the value Old in Assoc, and New in Changed.
get_assoc(Key, Assoc, Old, Changed, New) :- get_assoc(Key, Assoc, Old), put_assoc(Key, Assoc, New, Changed).

%! put_assoc(+Key, +Assoc, ?Value, ?Changed)
%  Changed is Assoc with Key set to Value.
put_assoc(Key, Assoc, Value, Changed) :- '$must_be_assoc'(Assoc), avl_put(Assoc, Key, Value, Changed, _).

avl_put(t, Key, Value, t(Key, Value, =, t, t), grew).
avl_put(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  avl_put(L, Key, Value, L1, Below),
        avl_after_put(Below, >, t(K, V, B, L1, R), Tree, Change)
    ;   Order == (>)
    ->  avl_put(R, Key, Value, R1, Below),
        avl_after_put(Below, <, t(K, V, B, L, R1), Tree, Change)
    ;   Tree = t(K, Value, B, L, R),
        Change = same
    ).

avl_after_put(same, _, Tree, Tree, same).
avl_after_put(grew, Towards, Node, Tree, Change) :-
    '$avl_tilt'(Towards, Node, Tree),
    ( Tree = t(_, _, =, _, _) -> Change = same ; Change = grew ).

%! '$avl_tilt'(+Towards, +Node, -Tree)
% One side of Node has become higher by one against the other: > is the left side.
'$avl_tilt'(Towards, t(K, V, B, L, R), Tree) :-
    (   B == (=)
    ->  Tree = t(K, V, Towards, L, R)
    ;   B \== Towards
    ->  Tree = t(K, V, =, L, R)
    ;   B == (>)
    ->  L = t(LK, LV, LB, LL, LR),
        '$avl_rotate_right'(LB, LK, LV, LL, LR, K, V, R, Tree)
    ;   R = t(RK, RV, RB, RL, RR),
        '$avl_rotate_left'(RB, RK, RV, RL, RR, K, V, L, Tree)
    ).

'$avl_rotate_right'(>, LK, LV, LL, LR, K, V, R, t(LK, LV, =, LL, t(K, V, =, LR, R))).
'$avl_rotate_right'(=, LK, LV, LL, LR, K, V, R, t(LK, LV, <, LL, t(K, V, >, LR, R))).
'$avl_rotate_right'(<, LK, LV, LL, t(MK, MV, MB, ML, MR), K, V, R,
                    t(MK, MV, =, t(LK, LV, B1, LL, ML), t(K, V, B2, MR, R))) :-
    '$avl_halves'(MB, B1, B2).

'$avl_rotate_left'(<, RK, RV, RL, RR, K, V, L, t(RK, RV, =, t(K, V, =, L, RL), RR)).
'$avl_rotate_left'(=, RK, RV, RL, RR, K, V, L, t(RK, RV, >, t(K, V, <, L, RL), RR)).
'$avl_rotate_left'(>, RK, RV, t(MK, MV, MB, ML, MR), RR, K, V, L,
                   t(MK, MV, =, t(K, V, B1, L, ML), t(RK, RV, B2, MR, RR))) :-
    '$avl_halves'(MB, B1, B2).

% The balances of the two nodes that share out the children of a lifted one.
'$avl_halves'(=, =, =).
'$avl_halves'(>, =, <).
'$avl_halves'(<, >, =).

%! del_assoc(+Key, +Assoc, ?Value, ?Rest)
%! del_min_assoc(+Assoc, ?Key, ?Value, ?Rest)
%! del_max_assoc(+Assoc, ?Key, ?Value, ?Rest)
%  Rest is Assoc without Key, or without its first or last key, which had this Value.
del_assoc(Key, Assoc, Value, Rest) :- '$must_be_assoc'(Assoc), avl_delete(Assoc, Key, Value, Rest, _).

del_min_assoc(Assoc, Key, Value, Rest) :- min_assoc(Assoc, Key, Value), avl_delete(Assoc, Key, _, Rest, _).

del_max_assoc(Assoc, Key, Value, Rest) :- max_assoc(Assoc, Key, Value), avl_delete(Assoc, Key, _, Rest, _).

avl_delete(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  avl_delete(L, Key, Value, L1, Below),
        avl_after_delete(Below, <, t(K, V, B, L1, R), Tree, Change)
    ;   Order == (>)
    ->  avl_delete(R, Key, Value, R1, Below),
        avl_after_delete(Below, >, t(K, V, B, L, R1), Tree, Change)
    ;   R == t
    ->  Value = V,
        Tree = L,
        Change = shrank
    ;   Value = V,
        min_assoc(R, Next, NextValue),
        avl_delete(R, Next, _, R1, Below),
        avl_after_delete(Below, >, t(Next, NextValue, B, L, R1), Tree, Change)
    ).

avl_after_delete(same, _, Tree, Tree, same).
avl_after_delete(shrank, Towards, Node, Tree, Change) :-
    '$avl_tilt'(Towards, Node, Tree),
    ( Tree = t(_, _, =, _, _) -> Change = shrank ; Change = same ).

%! min_assoc(+Assoc, ?Key, ?Value)
%! max_assoc(+Assoc, ?Key, ?Value)
%  The first or the last key of Assoc, and its value.
min_assoc(t(K, V, _, L, _), Key, Value) :- ( L == t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).

max_assoc(t(K, V, _, _, R), Key, Value) :- ( R == t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).

%! list_to_assoc(+Pairs, ?Assoc)
%! ord_list_to_assoc(+Pairs, ?Assoc)
%  Assoc holds Pairs, whose keys must differ. For ord_list_to_assoc/2 they must also be in order.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( avl_from_ordered(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :-
    ( avl_from_ordered(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

avl_from_ordered(Pairs, Tree) :-
    sort(1, @<, Pairs, Strict),
    Strict == Pairs,
    length(Pairs, Count),
    avl_build(Count, Pairs, [], _, Tree).

avl_build(0, Pairs, Rest, Height, Tree) :- !, Rest = Pairs, Height = 0, Tree = t.
avl_build(Count, Pairs, Rest, Height, t(K, V, B, L, R)) :-
    LeftCount is Count // 2,
    RightCount is Count - LeftCount - 1,
    avl_build(LeftCount, Pairs, [K-V|Later], LeftHeight, L),
    avl_build(RightCount, Later, Rest, RightHeight, R),
    compare(B, LeftHeight, RightHeight),
    Height is LeftHeight + 1.

%! assoc_to_list(+Assoc, ?Pairs)
%! assoc_to_keys(+Assoc, ?Keys)
%! assoc_to_values(+Assoc, ?Values)
%  The pairs Key-Value of Assoc, or one side of them, in the order of the keys.
assoc_to_list(Assoc, Pairs) :- '$must_be_assoc'(Assoc), avl_pairs(Assoc, Pairs, []).

assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

avl_pairs(t, Rest, Rest).
avl_pairs(t(K, V, _, L, R), Pairs, Rest) :- avl_pairs(L, Pairs, [K-V|Later]), avl_pairs(R, Later, Rest).

%! gen_assoc(?Key, +Assoc, ?Value)
%  Gives each Key of Assoc with its Value, in order.
gen_assoc(Key, Assoc, Value) :-
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   assoc_to_list(Assoc, Pairs),
        member(Key-Value, Pairs)
    ).

%! map_assoc(:Goal, +Assoc) is calls(1)
%! map_assoc(:Goal, +Assoc, ?Mapped) is calls(2)
%  As maplist/2 and maplist/3, over the values.
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

map_assoc(Goal, Assoc, Mapped) :- '$must_be_assoc'(Assoc), avl_map(Assoc, Goal, Mapped).

avl_map(t, _, t).
avl_map(t(K, V, B, L, R), Goal, t(K, V1, B, L1, R1)) :-
    avl_map(L, Goal, L1),
    call(Goal, V, V1),
    avl_map(R, Goal, R1).
