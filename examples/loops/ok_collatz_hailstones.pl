% Count the Collatz steps from a number down to one.
flight(Start, Steps) :- hail(Start, 0, Steps).
hail(1, Steps, Steps) :- !.
hail(N, SoFar, Steps) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ),
    Next is SoFar + 1,
    hail(M, Next, Steps).

%% ?- flight(837799, Steps).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
