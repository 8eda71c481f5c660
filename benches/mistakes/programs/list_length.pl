% The length and the sum of a list.
size([], 0).
size([_|Xs], N) :-
    size(Xs, M),
    N is M + 1.

total(Xs, Sum) :- total(Xs, 0, Sum).
total([], Sum, Sum).
total([X|Xs], SoFar, Sum) :-
    Next is SoFar + X,
    total(Xs, Next, Sum).

%% ?- size([a, b, c], N).
%% ?- total([3, 1, 4], Sum).
