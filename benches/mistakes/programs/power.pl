% Powers by repeated squaring.
power(_, 0, 1) :- !.
power(Base, N, P) :-
    N mod 2 =:= 0,
    !,
    Half is N // 2,
    power(Base, Half, Root),
    P is Root * Root.
power(Base, N, P) :-
    M is N - 1,
    power(Base, M, Q),
    P is Base * Q.

%% ?- power(3, 5, P).
