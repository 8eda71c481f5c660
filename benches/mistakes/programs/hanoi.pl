% The moves for the towers of Hanoi.
hanoi(0, _, _, _, []).
hanoi(N, From, To, Via, Moves) :-
    N > 0,
    M is N - 1,
    hanoi(M, From, Via, To, Before),
    hanoi(M, Via, To, From, After),
    append(Before, [From-To|After], Moves).

%% ?- hanoi(3, left, right, middle, Moves).
