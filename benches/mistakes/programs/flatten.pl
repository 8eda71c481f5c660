% The leaves of a nested list.
leaves([], []) :- !.
leaves([X|Xs], Flat) :-
    !,
    leaves(X, Front),
    leaves(Xs, Back),
    append(Front, Back, Flat).
leaves(X, [X]).

%% ?- leaves([a, [b, [c]], d], Flat).
