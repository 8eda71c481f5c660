% Quicksort.
quicksort([], []).
quicksort([Pivot|Xs], Sorted) :-
    split(Xs, Pivot, Small, Large),
    quicksort(Small, Front),
    quicksort(Large, Back),
    append(Front, [Pivot|Back], Sorted).

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :-
    X =< Pivot,
    split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :-
    X > Pivot,
    split(Xs, Pivot, Small, Large).

%% ?- quicksort([3, 1, 4, 2], Sorted).
