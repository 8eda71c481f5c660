% Binomial coefficients by Pascal's rule.
choose(_, 0, 1) :- !.
choose(N, N, 1) :- !.
choose(N, K, C) :-
    M is N - 1,
    J is K - 1,
    choose(M, J, A),
    choose(M, K, B),
    C is A + B.

%% ?- choose(5, 2, C).
