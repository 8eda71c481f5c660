% A list without its repeated items.
unique([], []).
unique([X|Xs], Ys) :-
    member(X, Xs),
    !,
    unique(Xs, Ys).
unique([X|Xs], [X|Ys]) :- unique(Xs, Ys).

%% ?- unique([a, b, a, c, b], Ys).
