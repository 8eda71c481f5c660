% The factorial, with an accumulator and a cut.
factorial(N, F) :- product_down(N, 1, F).

product_down(0, F, F) :- !.
product_down(N, SoFar, F) :-
    Next is SoFar * N,
    M is N - 1,
    product_down(M, Next, F).

%% ?- factorial(6, F).
