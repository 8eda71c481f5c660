% Ackermann's function.
ackermann(0, N, A) :- !, A is N + 1.
ackermann(M, 0, A) :-
    !,
    L is M - 1,
    ackermann(L, 1, A).
ackermann(M, N, A) :-
    K is N - 1,
    ackermann(M, K, B),
    L is M - 1,
    ackermann(L, B, A).

%% ?- ackermann(2, 2, A).
