% Sets as lists in the standard order, without duplicates.

%! list_to_ord_set(+List, ?Set)
%  Set is the ordered set of the elements of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%! is_ordset(@Term)
%  True if Term is a list in strictly rising order.
is_ordset(Term) :- is_list(Term), sort(Term, Set), Set == Term.

%! ord_empty(?Set)
%  Set has no elements.
ord_empty([]).

%! ord_memberchk(@Element, +Set)
%  Element is in Set.
ord_memberchk(X, [Y|Set]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_memberchk(X, Set) ; Order == (=) ).

%! ord_add_element(+Set, @Element, ?Larger)
%! ord_insert(+Set, @Element, ?Larger)
%  Larger is Set with Element.
ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).

ord_insert(Set, X, Larger) :- ord_union(Set, [X], Larger).

%! ord_del_element(+Set, @Element, ?Smaller)
%  Smaller is Set without Element.
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).

%! ord_selectchk(@Element, +Set, ?Rest)
%  Element is in Set, and Rest is the others.
ord_selectchk(X, Set, Rest) :- ord_memberchk(X, Set), ord_subtract(Set, [X], Rest).

%! ord_union(+Set1, +Set2, ?Union)
%  Union has the elements of both sets.
ord_union([], Set, Set).
ord_union([X|Xs], Ys, Union) :- unite(Ys, X, Xs, Union).

unite([], X, Xs, [X|Xs]).
unite([Y|Ys], X, Xs, [Least|Union]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  Least = X,
        unite(Xs, Y, Ys, Union)
    ;   Order == (>)
    ->  Least = Y,
        unite(Ys, X, Xs, Union)
    ;   Least = X,
        ord_union(Xs, Ys, Union)
    ).

%! ord_union(+Sets, ?Union)
%  Union has the elements of all the Sets.
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

%! ord_union(+Set1, +Set2, ?Union, ?New)
%  As ord_union/3, and New is what Set2 adds.
ord_union(Set1, Set2, Union, New) :- ord_union(Set1, Set2, Union), ord_subtract(Set2, Set1, New).

%! ord_intersection(+Set1, +Set2, ?Common)
%! ord_intersect(+Set1, +Set2, ?Common)
%! ord_subtract(+Set1, +Set2, ?Rest)
%  Common is the elements of Set1 that are in Set2, and Rest is those that are not.
ord_intersection(Set1, Set2, Common) :- divide_set(Set1, Set2, Common, _).

ord_intersect(Set1, Set2, Common) :- ord_intersection(Set1, Set2, Common).

ord_subtract(Set1, Set2, Rest) :- divide_set(Set1, Set2, _, Rest).

divide_set([], _, [], []).
divide_set([X|Xs], Ys, Common, Rest) :- divide_at(Ys, X, Xs, Common, Rest).

divide_at([], X, Xs, [], [X|Xs]).
divide_at([Y|Ys], X, Xs, Common, Rest) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  Rest = [X|Others],
        divide_set(Xs, [Y|Ys], Common, Others)
    ;   Order == (>)
    ->  divide_at(Ys, X, Xs, Common, Rest)
    ;   Common = [X|Others],
        divide_set(Xs, Ys, Others, Rest)
    ).

%! ord_intersection(+Sets, ?Common)
%  Common is the elements that are in each of the Sets.
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- foldl(system:ord_intersection, Sets, Set, Common).

%! ord_intersection(+Set1, +Set2, ?Common, ?Rest)
%  Common is the elements of Set2 that are in Set1, and Rest is the others.
ord_intersection(Set1, Set2, Common, Rest) :- ord_intersection(Set1, Set2, Common), ord_subtract(Set2, Set1, Rest).

%! ord_symdiff(+Set1, +Set2, ?Difference)
%  Difference is the elements that are in just one of the sets.
ord_symdiff(Set1, Set2, Difference) :-
    ord_subtract(Set1, Set2, Only1),
    ord_subtract(Set2, Set1, Only2),
    ord_union(Only1, Only2, Difference).

%! ord_subset(+Part, +Set)
%  Every element of Part is in Set.
ord_subset(Part, Set) :- ord_subtract(Part, Set, []).

%! ord_intersect(+Set1, +Set2)
%! ord_disjoint(+Set1, +Set2)
%  The sets have an element in common, or have none.
ord_intersect(Set1, Set2) :- ord_intersection(Set1, Set2, [_|_]).

ord_disjoint(Set1, Set2) :- ord_intersection(Set1, Set2, []).

%! ord_seteq(+Set1, +Set2)
%  The sets have the same elements.
ord_seteq(Set1, Set2) :- Set1 == Set2.
