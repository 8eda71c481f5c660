% Relate a tally of bicycles to a tally of their wheels.
joined(none, Tally, Tally).
joined(next(A), B, next(C)) :- joined(A, B, C).
wheels(none, none).
wheels(next(Bikes), Total) :-
    wheels(Bikes, Others),
    joined(next(next(none)), Others, Total).

%% ?- wheels(Bikes, next(next(next(next(none))))).
%% expect timeout or memory | count 1 | wheels/2
%% expect Unbound 1 | hint TestEarlier
%% proved Rejected | count 1 | wheels/2
