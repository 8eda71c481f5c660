% The subsets of a list that have a given sum.
subset_sum(Xs, Sum, Chosen) :-
    some(Xs, Chosen),
    sum_list(Chosen, Sum).

some([], []).
some([X|Xs], [X|Ys]) :- some(Xs, Ys).
some([_|Xs], Ys) :- some(Xs, Ys).

%% ?- subset_sum([1, 2, 3, 4], 5, Chosen).
