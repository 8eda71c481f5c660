% Lists. The relations are pure, so that the analysers and the loop checks can read them.

%! append(?Front, ?Back, ?Whole)
%  Whole is Front followed by Back.
append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

%! append(+Lists, ?Whole)
%  Whole is the lists in Lists, one after another.
append([], []).
append([List|Lists], Whole) :- append(List, Rest, Whole), append(Lists, Rest).

%! prefix(?Front, ?List)
%  List begins with Front.
prefix(Front, List) :- append(Front, _, List).

%! member(?Element, ?List)
%  Element is in List.
member(X, [First|Rest]) :- member_from(Rest, First, X).

% The rest comes first, so the last element leaves no choice point.
member_from(_, X, X).
member_from([Next|Rest], _, X) :- member_from(Rest, Next, X).

%! select(?Element, ?List, ?Rest)
%  Rest is List without one occurrence of Element.
select(X, [X|Rest], Rest).
select(X, [Y|List], [Y|Rest]) :- select(X, List, Rest).

%! select(?Old, ?List, ?New, ?Changed)
%  Changed is List with one occurrence of Old replaced by New.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [X|List], New, [X|Changed]) :- select(Old, List, New, Changed).

%! selectchk(?Element, ?List, ?Rest)
%  The first solution of select/3.
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

%! selectchk(?Old, ?List, ?New, ?Changed)
%  The first solution of select/4.
selectchk(Old, List, New, Changed) :- select(Old, List, New, Found), !, Changed = Found.

%! nextto(?X, ?Y, ?List)
%  Y comes right after X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|List]) :- nextto(X, Y, List).

%! last(?List, ?Last)
%  Last is the last element of List.
last([First|Rest], Last) :- last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :- last_from(Rest, Next, Last).

%! reverse(?List, ?Reversed)
%  Reversed is List backwards.
reverse(List, Reversed) :- reverse_onto(List, Reversed, [], Reversed).

% The second argument shrinks with the first, so the search ends if either list is complete.
reverse_onto([], [], Reversed, Reversed).
reverse_onto([X|List], [_|Bound], Seen, Reversed) :- reverse_onto(List, Bound, [X|Seen], Reversed).

%! same_length(?List1, ?List2)
%  The two lists have the same length.
same_length([], []).
same_length([_|List1], [_|List2]) :- same_length(List1, List2).

%! proper_length(@List, ?Length)
%  List is a complete list of this Length.
proper_length(List, Length) :- is_list(List), length(List, Length).

%! permutation(?List, ?Permuted)
%  Permuted has the elements of List, in any order.
permutation(List, Permuted) :- same_length(List, Permuted), permute(List, Permuted).

permute([], []).
permute([First|Others], [X|Permuted]) :- select(X, [First|Others], Rest), permute(Rest, Permuted).

%! subseq(?List, ?Chosen, ?Others)
%  Chosen and Others share out the elements of List, and keep their order.
subseq([], [], []).
subseq([X|List], Chosen, [X|Others]) :- subseq(List, Chosen, Others).
subseq([X|List], [X|Chosen], Others) :- subseq(List, Chosen, Others).

%! nth0(?Index, ?List, ?Element) is moded
%! nth1(?Index, ?List, ?Element) is moded
%  Element is at Index in List, counted from 0 or from 1.
nth1(Index, List, X) :-
    (   integer(Index)
    ->  Skip is Index - 1,
        nth0(Skip, List, X)
    ;   var(Index)
    ->  nth0(Skip, List, X),
        Index is Skip + 1
    ;   type_error(integer, Index)
    ).

nth0(Index, List, X) :-
    (   integer(Index)
    ->  Index >= 0,
        nth_after(Index, List, X)
    ;   var(Index)
    ->  List = [First|Rest],
        nth_search(Rest, First, X, 0, Index)
    ;   type_error(integer, Index)
    ).

nth_after(Skip, [First|Rest], X) :-
    (   Skip =:= 0
    ->  X = First
    ;   Skip >= 6
    ->  Rest = [_, _, _, _, _|Far],
        Left is Skip - 6,
        nth_after(Left, Far, X)
    ;   Left is Skip - 1,
        nth_after(Left, Rest, X)
    ).

nth_search(_, X, X, Index, Index).
nth_search([Next|Rest], _, X, Here, Index) :-
    There is Here + 1,
    nth_search(Rest, Next, X, There, Index).

%! nth0(?Index, ?List, ?Element, ?Rest) is moded
%! nth1(?Index, ?List, ?Element, ?Rest) is moded
%  As nth0/3 and nth1/3, and Rest is List without that element.
nth1(Index, List, X, Rest) :-
    (   var(Index)
    ->  nth0(Skip, List, X, Rest),
        Index is Skip + 1
    ;   must_be(integer, Index),
        Skip is Index - 1,
        nth0(Skip, List, X, Rest)
    ).

nth0(Index, List, X, Rest) :-
    (   var(Index)
    ->  nth_select_search(List, X, Rest, 0, Index)
    ;   must_be(integer, Index),
        Index >= 0,
        nth_select_after(Index, List, X, Rest)
    ).

nth_select_after(Skip, [First|List], X, Rest) :-
    (   Skip =:= 0
    ->  X = First,
        Rest = List
    ;   Left is Skip - 1,
        Rest = [First|Others],
        nth_select_after(Left, List, X, Others)
    ).

nth_select_search([X|Rest], X, Rest, Index, Index).
nth_select_search([Y|List], X, [Y|Rest], Here, Index) :-
    There is Here + 1,
    nth_select_search(List, X, Rest, There, Index).

%! delete(+List, @Unwanted, ?Rest)
%  Rest is List without the elements that unify with Unwanted.
delete([], _, []).
delete([X|List], Unwanted, Rest) :-
    (   X \= Unwanted
    ->  Rest = [X|Others]
    ;   Rest = Others
    ),
    delete(List, Unwanted, Others).

%! flatten(+Nested, ?Flat)
%  Flat holds the elements of Nested and of the lists in it, at any depth.
flatten(Nested, Flat) :- flatten_onto(Nested, Found, []), Flat = Found.

flatten_onto(Nested, Flat, Tail) :-
    (   var(Nested)
    ->  Flat = [Nested|Tail]
    ;   Nested = [First|Rest]
    ->  flatten_onto(First, Flat, Middle),
        flatten_onto(Rest, Middle, Tail)
    ;   Nested == []
    ->  Flat = Tail
    ;   Flat = [Nested|Tail]
    ).

%! clumped(+List, ?Counts)
%  Counts has a pair Element-Length for each run of identical elements.
clumped([], []).
clumped([X|List], Counts) :- clump(List, X, 1, Counts).

clump([], X, Count, [X-Count]).
clump([Y|List], X, Count, Counts) :-
    (   X == Y
    ->  More is Count + 1,
        clump(List, X, More, Counts)
    ;   Counts = [X-Count|Rest],
        clump(List, Y, 1, Rest)
    ).

%! numlist(+Low, +High, ?List) is moded det grounds
%  List is the integers from Low to High. Fails if High is less than Low.
numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    count_up(Low, High, List).

count_up(Low, High, [Low|Rest]) :-
    (   Low < High
    ->  Next is Low + 1,
        count_up(Next, High, Rest)
    ;   Rest = []
    ).

%! sum_list(+Numbers, ?Sum)
%! sumlist(+Numbers, ?Sum)
%  Sum is the sum of Numbers.
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

sum_list(Numbers, Sum) :- sum_from(Numbers, 0, Sum).

sum_from([], Sum, Sum).
sum_from([X|Numbers], SoFar, Sum) :- Next is SoFar + X, sum_from(Numbers, Next, Sum).

%! max_list(+Numbers, ?Max)
%  Max is the largest of Numbers. Fails if there are none.
max_list([X|Numbers], Max) :- max_from(Numbers, X, Max).

max_from([], Max, Max).
max_from([X|Numbers], SoFar, Max) :- Next is max(SoFar, X), max_from(Numbers, Next, Max).

%! min_list(+Numbers, ?Min)
%  Min is the smallest of Numbers. Fails if there are none.
min_list([X|Numbers], Min) :- min_from(Numbers, X, Min).

min_from([], Min, Min).
min_from([X|Numbers], SoFar, Min) :- Next is min(SoFar, X), min_from(Numbers, Next, Min).

%! max_member(?Max, +List)
%! min_member(?Min, +List)
%  The last or the first element of List in the standard order.
max_member(Max, [X|List]) :- extreme_member(List, >, X, Max).

min_member(Min, [X|List]) :- extreme_member(List, <, X, Min).

extreme_member([], _, Best, Best).
extreme_member([X|List], Better, SoFar, Best) :-
    (   compare(Better, X, SoFar)
    ->  extreme_member(List, Better, X, Best)
    ;   extreme_member(List, Better, SoFar, Best)
    ).

%! max_member(:AtMost, ?Max, +List) is calls(2)
%  Max is the largest element of List, where call(AtMost, A, B) means that A is no larger than B.
max_member(AtMost, Max, [X|List]) :- foldl(system:larger_by(AtMost), List, X, Max).

larger_by(AtMost, X, SoFar, Larger) :- ( call(AtMost, X, SoFar) -> Larger = SoFar ; Larger = X ).

%! min_member(:AtMost, ?Min, +List) is calls(2)
%  As max_member/3, for the smallest element.
min_member(AtMost, Min, [X|List]) :- foldl(system:smaller_by(AtMost), List, X, Min).

smaller_by(AtMost, X, SoFar, Smaller) :- ( call(AtMost, SoFar, X) -> Smaller = SoFar ; Smaller = X ).

%! is_set(@List)
%  True if List is a list with no two elements identical.
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

%! list_to_set(+List, ?Set)
%  Set is List with only the first of any identical elements.
list_to_set(List, Set) :-
    must_be(list, List),
    with_positions(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

with_positions([], _, []).
with_positions([X|List], Position, [X-Position|Pairs]) :-
    Next is Position + 1,
    with_positions(List, Next, Pairs).

%! subset(+Part, +Set)
%  Every element of Part unifies with one of Set.
subset([], _).
subset([X|Part], Set) :- memberchk(X, Set), subset(Part, Set).

%! subtract(+Set, +Unwanted, ?Rest)
%  Rest is the elements of Set that are not in Unwanted.
subtract([], _, []).
subtract([X|Set], Unwanted, Rest) :-
    (   memberchk(X, Unwanted)
    ->  Rest = Others
    ;   Rest = [X|Others]
    ),
    subtract(Set, Unwanted, Others).

%! intersection(+Set1, +Set2, ?Common)
%  Common is the elements of Set1 that are also in Set2.
intersection([], _, []).
intersection([X|Set1], Set2, Common) :-
    (   memberchk(X, Set2)
    ->  Common = [X|Others]
    ;   Common = Others
    ),
    intersection(Set1, Set2, Others).

%! union(+Set1, +Set2, ?Union)
%  Union is the elements of Set1 that are not in Set2, followed by Set2.
union([], Set, Set).
union([X|Set1], Set2, Union) :-
    (   memberchk(X, Set2)
    ->  Union = Others
    ;   Union = [X|Others]
    ),
    union(Set1, Set2, Others).

%! predsort(:Compare, +List, ?Sorted) is calls(3)
%  Sorts List by call(Compare, Order, A, B), and drops an element for which Order is =.
predsort(Compare, List, Sorted) :-
    length(List, Length),
    sort_front(Length, Compare, List, _, Found),
    !,
    Sorted = Found.

sort_front(0, _, Rest, Rest, []) :- !.
sort_front(1, _, [X|Rest], Rest, [X]) :- !.
sort_front(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2,
    Other is Length - Half,
    sort_front(Half, Compare, List, Middle, Left),
    sort_front(Other, Compare, Middle, Rest, Right),
    merge_by(Left, Right, Compare, Sorted).

merge_by([], Right, _, Right) :- !.
merge_by(Left, [], _, Left) :- !.
merge_by([X|Left], [Y|Right], Compare, Merged) :-
    call(Compare, Order, X, Y),
    !,
    merge_step(Order, X, Left, Y, Right, Compare, Merged).

merge_step(<, X, Left, Y, Right, Compare, [X|Merged]) :- merge_by(Left, [Y|Right], Compare, Merged).
merge_step(=, X, Left, _, Right, Compare, Merged) :- merge_by([X|Left], Right, Compare, Merged).
merge_step(>, X, Left, Y, Right, Compare, [Y|Merged]) :- merge_by([X|Left], Right, Compare, Merged).
