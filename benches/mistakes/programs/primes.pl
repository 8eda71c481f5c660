% Primality by trial division, and prime factors.
prime(N) :- N > 1, \+ has_factor(N, 2).

has_factor(N, D) :- D * D =< N, N mod D =:= 0.
has_factor(N, D) :-
    D * D < N,
    E is D + 1,
    has_factor(N, E).

factors(N, Fs) :- factors(N, 2, Fs).
factors(1, _, []) :- !.
factors(N, D, [D|Fs]) :-
    N mod D =:= 0,
    !,
    M is N // D,
    factors(M, D, Fs).
factors(N, D, Fs) :-
    E is D + 1,
    factors(N, E, Fs).

%% ?- prime(31).
%% ?- factors(60, Fs).
