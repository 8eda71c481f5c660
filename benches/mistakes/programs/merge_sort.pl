% Merge sort.
merge_sort([], []).
merge_sort([X], [X]).
merge_sort([X, Y|Xs], Sorted) :-
    halve([X, Y|Xs], Left, Right),
    merge_sort(Left, As),
    merge_sort(Right, Bs),
    combine(As, Bs, Sorted).

halve([], [], []).
halve([X|Xs], [X|As], Bs) :- halve(Xs, Bs, As).

combine([], Bs, Bs).
combine([A|As], [], [A|As]).
combine([A|As], [B|Bs], [A|Cs]) :- A =< B, combine(As, [B|Bs], Cs).
combine([A|As], [B|Bs], [B|Cs]) :- A > B, combine([A|As], Bs, Cs).

%% ?- merge_sort([3, 1, 4, 2], Sorted).
