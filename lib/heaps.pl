% Priority queues, as pairing heaps (Fredman, Sedgewick, Sleator and Tarjan, 1986). A heap is
% heap(Tree, Size), and a tree is nil or node(Priority, Key, Subtrees).

%! empty_heap(?Heap)
%  Heap has no entries.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
%  Heap has just this entry.
singleton_heap(heap(node(Priority, Key, []), 1), Priority, Key).

%! heap_size(+Heap, ?Size)
%  Heap has Size entries.
heap_size(heap(_, Size), Size).

%! min_of_heap(+Heap, ?Priority, ?Key)
%  The entry with the lowest Priority in the standard order.
min_of_heap(heap(node(Priority, Key, _), _), Priority, Key).

%! add_to_heap(+Heap, +Priority, ?Key, ?Larger)
%! get_from_heap(+Heap, ?Priority, ?Key, ?Rest)
%! merge_heaps(+Heap1, +Heap2, ?Merged)
%  Adds an entry; takes out the one with the lowest Priority; joins two heaps.
add_to_heap(heap(Tree, Size), Priority, Key, heap(Melded, Larger)) :-
    meld(Tree, node(Priority, Key, []), Melded),
    Larger is Size + 1.

get_from_heap(heap(node(Priority, Key, Subtrees), Size), Priority, Key, heap(Tree, Smaller)) :-
    meld_in_pairs(Subtrees, Tree),
    Smaller is Size - 1.

merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    meld(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

meld(nil, Tree, Tree).
meld(node(P1, K1, Subtrees1), Other, Tree) :-
    (   Other = node(P2, K2, Subtrees2)
    ->  (   P1 @< P2
        ->  Tree = node(P1, K1, [Other|Subtrees1])
        ;   Tree = node(P2, K2, [node(P1, K1, Subtrees1)|Subtrees2])
        )
    ;   Tree = node(P1, K1, Subtrees1)
    ).

meld_in_pairs([], nil).
meld_in_pairs([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  meld(First, Second, Pair),
        meld_in_pairs(Others, Rest),
        meld(Pair, Rest, Tree)
    ;   Tree = First
    ).

%! list_to_heap(+Pairs, ?Heap)
%  Heap has an entry for each pair Priority-Key.
list_to_heap(Pairs, Heap) :- add_entries(Pairs, heap(nil, 0), Heap).

add_entries([], Heap, Heap).
add_entries([Priority-Key|Pairs], Before, Heap) :-
    add_to_heap(Before, Priority, Key, After),
    add_entries(Pairs, After, Heap).

%! heap_to_list(+Heap, ?Pairs)
%  Pairs lists the entries as Priority-Key, by rising priority.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Others],
        heap_to_list(Rest, Others)
    ;   Pairs = []
    ).

%! delete_from_heap(+Heap, ?Priority, +Key, ?Rest)
%  Rest is Heap without its first entry for Key.
delete_from_heap(Heap, Priority, Key, Rest) :-
    heap_to_list(Heap, Pairs),
    selectchk(Priority-Key, Pairs, Others),
    list_to_heap(Others, Rest).

%! is_heap(@Term)
%  True if Term has the form of a heap.
is_heap(Term) :- subsumes_term(heap(_, _), Term).

%! min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2)
%  The two entries with the lowest priorities.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).
