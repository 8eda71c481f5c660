% Bubble sort: exchange neighbours that are out of order, until none are.
bubble(Xs, Sorted) :-
    exchange(Xs, Ys),
    !,
    bubble(Ys, Sorted).
bubble(Sorted, Sorted).

exchange([X, Y|Rest], [Y, X|Rest]) :- X > Y.
exchange([X|Xs], [X|Ys]) :- exchange(Xs, Ys).

%% ?- bubble([3, 1, 2], Sorted).
