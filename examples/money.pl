% Constraints. Ask puzzle(Words) for the one solution, and letters(Words, _) for what is known before any search.

:- use_module(library(clpfd)).

puzzle(Words) :- letters(Words, Letters), label(Letters).

letters([S,E,N,D] + [M,O,R,E] = [M,O,N,E,Y], Letters) :-
    Letters = [S,E,N,D,M,O,R,Y],
    Letters ins 0..9,
    all_different(Letters),
    S #\= 0,
    M #\= 0,
               1000*S + 100*E + 10*N + D
             + 1000*M + 100*O + 10*R + E
    #= 10000*M + 1000*O + 100*N + 10*E + Y.
