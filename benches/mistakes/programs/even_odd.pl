% Parity by mutual recursion.
even(0).
even(N) :-
    N > 0,
    M is N - 1,
    odd(M).

odd(N) :-
    N > 0,
    M is N - 1,
    even(M).

%% ?- even(6).
%% ?- even(5).
