% The largest number of a list.
largest([X], X).
largest([X|Xs], Max) :-
    largest(Xs, Other),
    Max is max(X, Other).

%% ?- largest([3, 9, 4], Max).
