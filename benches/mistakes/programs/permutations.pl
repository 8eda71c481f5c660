% Permutations by picking an item, and by inserting one.
pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).

arrangement([], []).
arrangement(Xs, [X|Ys]) :-
    pick(X, Xs, Rest),
    arrangement(Rest, Ys).

shuffle([], []).
shuffle([X|Xs], Ys) :-
    shuffle(Xs, Zs),
    pick(X, Ys, Zs).

%% ?- arrangement([1, 2, 3], P).
%% ?- shuffle([1, 2, 3], P).
