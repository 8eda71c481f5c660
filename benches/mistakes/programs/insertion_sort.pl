% Insertion sort.
sorted([], []).
sorted([X|Xs], Sorted) :-
    sorted(Xs, Rest),
    insert(X, Rest, Sorted).

insert(X, [], [X]).
insert(X, [Y|Ys], [X, Y|Ys]) :- X =< Y.
insert(X, [Y|Ys], [Y|Zs]) :-
    X > Y,
    insert(X, Ys, Zs).

%% ?- sorted([3, 1, 4, 2], Sorted).
