% The Collatz sequence from a number down to one.
collatz(1, [1]) :- !.
collatz(N, [N|Rest]) :-
    (   N mod 2 =:= 0
    ->  M is N // 2
    ;   M is 3 * N + 1
    ),
    collatz(M, Rest).

%% ?- collatz(6, Path).
