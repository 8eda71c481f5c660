% From integers to successor numbers, and back.
numeral(0, 0).
numeral(N, s(X)) :-
    N > 0,
    M is N - 1,
    numeral(M, X).

value(0, 0).
value(s(X), N) :-
    value(X, M),
    N is M + 1.

%% ?- numeral(3, X).
%% ?- value(s(s(0)), N).
