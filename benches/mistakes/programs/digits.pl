% The decimal digits of a number, last first.
digits(N, [N]) :- N < 10, !.
digits(N, [D|Ds]) :-
    D is N mod 10,
    Rest is N // 10,
    digits(Rest, Ds).

%% ?- digits(2048, Ds).
