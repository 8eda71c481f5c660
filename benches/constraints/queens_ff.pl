% One way to place 40 queens, by first fail.
benchmark(_) :- queens(40, [ff], _).

queens(N, Options, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling(Options, Qs).

safe([]).
safe([Q|Qs]) :- unattacked(Qs, Q, 1), safe(Qs).

unattacked([], _, _).
unattacked([Y|Ys], X, D) :- X #\= Y, X #\= Y + D, X + D #\= Y, E is D + 1, unattacked(Ys, X, E).
