% All the ways to place 8 queens.
benchmark(_) :- findall(Qs, queens(8, [], Qs), All), length(All, 92).

queens(N, Options, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling(Options, Qs).

safe([]).
safe([Q|Qs]) :- unattacked(Qs, Q, 1), safe(Qs).

unattacked([], _, _).
unattacked([Y|Ys], X, D) :- X #\= Y, X #\= Y + D, X + D #\= Y, E is D + 1, unattacked(Ys, X, E).
