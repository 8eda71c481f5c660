% More collections, under SWI-Prolog's names. Its red-black trees and hash tables are association lists here.

%! rb_new(-Tree)
%! rb_empty(?Tree)
%! is_rbtree(@Term)
%  Tree has no keys; Term has the form of a tree.
rb_new(rb(t)).

rb_empty(rb(t)).

is_rbtree(Term) :- nonvar(Term), Term = rb(Assoc), is_assoc(Assoc).

%! rb_lookup(+Key, ?Value, +Tree)
%! rb_in(?Key, ?Value, +Tree)
%! rb_min(+Tree, ?Key, ?Value)
%! rb_max(+Tree, ?Key, ?Value)
%  Key has this Value in Tree: for a given Key, for each in order, for the first or for the last.
rb_lookup(Key, Value, rb(Assoc)) :- get_assoc(Key, Assoc, Value).

rb_in(Key, Value, rb(Assoc)) :- gen_assoc(Key, Assoc, Value).

rb_min(rb(Assoc), Key, Value) :- min_assoc(Assoc, Key, Value).

rb_max(rb(Assoc), Key, Value) :- max_assoc(Assoc, Key, Value).

%! rb_next(+Tree, +Key, ?Next, ?Value)
%! rb_previous(+Tree, +Key, ?Previous, ?Value)
%  The key of Tree right after Key, or right before it, and its Value.
rb_next(rb(Assoc), Key, Next, Value) :- get_assoc(Key, Assoc, _), nearest_key(Assoc, <, Key, none, Next-Value).

rb_previous(rb(Assoc), Key, Previous, Value) :- get_assoc(Key, Assoc, _), nearest_key(Assoc, >, Key, none, Previous-Value).

nearest_key(t, _, _, Nearest, Nearest).
nearest_key(t(K, V, _, L, R), Side, Key, SoFar, Nearest) :-
    ( Side == (<) -> Nearer-Farther = L-R ; Nearer-Farther = R-L ),
    (   compare(Side, Key, K)
    ->  nearest_key(Nearer, Side, Key, K-V, Nearest)
    ;   nearest_key(Farther, Side, Key, SoFar, Nearest)
    ).

%! rb_insert(+Tree, +Key, ?Value, -Changed)
%! rb_insert_new(+Tree, +Key, ?Value, -Changed)
%! rb_update(+Tree, +Key, ?Value, -Changed)
%! rb_update(+Tree, +Key, ?Old, ?Value, -Changed)
%  Changed is Tree with Key set to Value. For rb_insert_new/4 the Key must be new, and for rb_update it must not.
rb_insert(rb(Assoc), Key, Value, rb(Changed)) :- put_assoc(Key, Assoc, Value, Changed).

rb_insert_new(Tree, Key, Value, Changed) :- \+ rb_lookup(Key, _, Tree), rb_insert(Tree, Key, Value, Changed).

rb_update(Tree, Key, Value, Changed) :- rb_update(Tree, Key, _, Value, Changed).

rb_update(rb(Assoc), Key, Old, Value, rb(Changed)) :- get_assoc(Key, Assoc, Old, Changed, Value).

%! rb_delete(+Tree, +Key, -Rest)
%! rb_delete(+Tree, +Key, ?Value, -Rest)
%! rb_del_min(+Tree, ?Key, ?Value, -Rest)
%! rb_del_max(+Tree, ?Key, ?Value, -Rest)
%  Rest is Tree without Key, or without its first or last key, which had this Value.
rb_delete(Tree, Key, Rest) :- rb_delete(Tree, Key, _, Rest).

rb_delete(rb(Assoc), Key, Value, rb(Rest)) :- del_assoc(Key, Assoc, Value, Rest).

rb_del_min(rb(Assoc), Key, Value, rb(Rest)) :- del_min_assoc(Assoc, Key, Value, Rest).

rb_del_max(rb(Assoc), Key, Value, rb(Rest)) :- del_max_assoc(Assoc, Key, Value, Rest).

%! list_to_rbtree(+Pairs, -Tree)
%! ord_list_to_rbtree(+Pairs, -Tree)
%! rb_visit(+Tree, ?Pairs)
%! rb_keys(+Tree, ?Keys)
%! rb_size(+Tree, ?Size)
%  Between a Tree and its Pairs, its Keys or their number. Of pairs with the same key, the first counts.
list_to_rbtree(Pairs, rb(Assoc)) :- sort(1, @<, Pairs, Sorted), ord_list_to_assoc(Sorted, Assoc).

ord_list_to_rbtree(Pairs, Tree) :- list_to_rbtree(Pairs, Tree).

rb_visit(rb(Assoc), Pairs) :- assoc_to_list(Assoc, Pairs).

rb_keys(rb(Assoc), Keys) :- assoc_to_keys(Assoc, Keys).

rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).

%! rb_clone(+Tree, -Clone, -Pairs)
%  Clone has the keys of Tree with new variables as values, and these Pairs.
rb_clone(Tree, Clone, Pairs) :- rb_keys(Tree, Keys), pairs_keys(Pairs, Keys), !, list_to_rbtree(Pairs, Clone).

%! rb_map(+Tree, :Goal) is calls(1)
%! rb_map(+Tree, :Goal, -Mapped) is calls(2)
%! rb_apply(+Tree, +Key, :Goal, -Mapped) is calls(2)
%! rb_partial_map(+Tree, +Keys, :Goal, -Mapped) is calls(2)
%  As maplist/2 and maplist/3: over all values, over that of Key, or over those of Keys.
rb_map(rb(Assoc), Goal) :- map_assoc(Goal, Assoc).

rb_map(rb(Assoc), Goal, rb(Mapped)) :- map_assoc(Goal, Assoc, Mapped).

rb_apply(Tree, Key, Goal, Mapped) :- rb_update(Tree, Key, Old, New, Mapped), call(Goal, Old, New).

rb_partial_map(Tree, Keys, Goal, Mapped) :- apply_at_keys(Keys, Goal, Tree, Mapped).

apply_at_keys([], _, Tree, Tree).
apply_at_keys([Key|Keys], Goal, Tree, Mapped) :-
    ( rb_lookup(Key, _, Tree) -> rb_apply(Tree, Key, Goal, Next) ; Next = Tree ),
    apply_at_keys(Keys, Goal, Next, Mapped).

%! rb_fold(:Goal, +Tree, +Start, ?End) is calls(3)
%  As foldl/4, over the pairs Key-Value.
rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).

%! ht_new(-Table)
%! ht_is_hashtable(@Term)
%! ht_size(+Table, ?Size)
%! ht_pairs(?Table, ?Pairs)
%! ht_keys(+Table, ?Keys)
%! ht_get(+Table, +Key, ?Value)
%! ht_gen(+Table, ?Key, ?Value)
%  Makes a Table that is changed in place, empty or with Pairs, and looks into one.
ht_new(Table) :- ht_pairs(Table, []).

ht_is_hashtable(Term) :- subsumes_term(ht(_, _), Term).

ht_size(ht(_, Size), Size).

ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  list_to_rbtree(Pairs, Tree),
        rb_size(Tree, Size),
        Table = ht(Tree, Size)
    ;   Table = ht(Tree, _),
        rb_visit(Tree, Pairs)
    ).

ht_keys(ht(Tree, _), Keys) :- rb_keys(Tree, Keys).

ht_get(ht(Tree, _), Key, Value) :- rb_lookup(Key, Value, Tree).

ht_gen(ht(Tree, _), Key, Value) :- rb_in(Key, Value, Tree).

%! ht_put(+Table, +Key, ?Value)
%! ht_put(+Table, +Key, ?Value, ?IfNew, ?Old)
%! ht_put_new(+Table, +Key, ?Value)
%! ht_update(+Table, +Key, ?Old, ?Value)
%! ht_del(+Table, +Key, ?Value)
%  Sets or deletes Key until backtracking. Old is the value that it had, or else IfNew.
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

ht_put(Table, Key, Value, IfNew, Old) :-
    Table = ht(Tree, Size),
    ( rb_lookup(Key, Found, Tree) -> Old = Found ; Old = IfNew, Larger is Size + 1, setarg(2, Table, Larger) ),
    rb_insert(Tree, Key, Value, Changed),
    setarg(1, Table, Changed).

ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

ht_update(Table, Key, Old, Value) :- ht_get(Table, Key, Old), ht_put(Table, Key, Value).

ht_del(Table, Key, Value) :-
    Table = ht(Tree, Size),
    rb_delete(Tree, Key, Value, Rest),
    Smaller is Size - 1,
    setarg(1, Table, Rest),
    setarg(2, Table, Smaller).

%! empty_nb_set(?Set)
%! add_nb_set(@Term, +Set)
%! add_nb_set(@Term, +Set, ?IsNew)
%! gen_nb_set(+Set, ?Term)
%! size_nb_set(+Set, ?Size)
%! nb_set_to_list(+Set, ?List)
%  A Set of terms up to variance, which backtracking does not change. IsNew tells whether Term was added.
empty_nb_set(Set) :- ( var(Set) -> Buckets =.. [buckets, []], Set =.. [nb_set, Buckets, 0] ; size_nb_set(Set, 0) ).

add_nb_set(Term, Set) :- add_nb_set(Term, Set, _).

add_nb_set(Term, Set, IsNew) :-
    Set = nb_set(Buckets, Size),
    bucket_of(Term, Buckets, Place, Members),
    (   member(Member, Members), Member =@= Term
    ->  IsNew = false
    ;   IsNew = true,
        nb_setarg(Place, Buckets, [Term|Members]),
        Larger is Size + 1,
        nb_setarg(2, Set, Larger),
        ( functor(Buckets, _, Size) -> spread_buckets(Set) ; true )
    ).

bucket_of(Term, Buckets, Place, Members) :-
    variant_hash(Term, Hash),
    functor(Buckets, _, Count),
    Place is Hash mod Count + 1,
    arg(Place, Buckets, Members).

spread_buckets(Set) :-
    all_members(Set, Members),
    size_nb_set(Set, Size),
    findall([], between(0, Size, _), Half),
    append(Half, Half, Empty),
    Buckets =.. [buckets, []|Empty],
    maplist(system:put_in_bucket(Buckets), Members),
    nb_setarg(1, Set, Buckets).

put_in_bucket(Buckets, Term) :- bucket_of(Term, Buckets, Place, Members), setarg(Place, Buckets, [Term|Members]).

all_members(nb_set(Buckets, _), Members) :- Buckets =.. [_|Lists], append(Lists, Members).

gen_nb_set(Set, Term) :- nb_set_to_list(Set, List), member(Term, List).

size_nb_set(nb_set(_, Size), Size).

nb_set_to_list(Set, List) :- all_members(Set, Members), msort(Members, List).
