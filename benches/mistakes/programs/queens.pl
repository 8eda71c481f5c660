% N queens.
queens(N, Rows) :-
    numlist(1, N, All),
    permutation(All, Rows),
    safe(Rows).

safe([]).
safe([Row|Rows]) :-
    apart(Row, Rows, 1),
    safe(Rows).

apart(_, [], _).
apart(Row, [Other|Rows], Gap) :-
    abs(Row - Other) =\= Gap,
    Wider is Gap + 1,
    apart(Row, Rows, Wider).

%% ?- queens(4, Rows).
