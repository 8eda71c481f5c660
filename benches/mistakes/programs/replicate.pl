% A list of copies, and the first items of a list.
replicate(0, _, []).
replicate(N, X, [X|Xs]) :-
    N > 0,
    M is N - 1,
    replicate(M, X, Xs).

take(0, _, []) :- !.
take(N, [X|Xs], [X|Ys]) :-
    M is N - 1,
    take(M, Xs, Ys).

%% ?- replicate(3, a, Xs).
%% ?- take(2, [a, b, c], Xs).
