% Euclid's algorithm by subtraction.
gcd(A, A, A).
gcd(A, B, G) :-
    A > B,
    C is A - B,
    gcd(C, B, G).
gcd(A, B, G) :-
    A < B,
    C is B - A,
    gcd(A, C, G).

%% ?- gcd(24, 18, G).
