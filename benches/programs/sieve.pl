% Database: the sieve of Eratosthenes by assert and retract, with a counter kept as a fact.

:- dynamic(candidate/1).
:- dynamic(primes/1).

benchmark(_) :-
    retractall(primes(_)),
    assertz(primes(0)),
    forall(between(2, 3000, N), assertz(candidate(N))),
    sift(3000).

sift(Max) :-
    retract(candidate(Prime)),
    !,
    retract(primes(Count)),
    Next is Count + 1,
    assertz(primes(Next)),
    strike(Prime, Prime, Max),
    sift(Max).
sift(_).

strike(N, Step, Max) :-
    M is N + Step,
    (   M > Max
    ->  true
    ;   ( retract(candidate(M)) -> true ; true ),
        strike(M, Step, Max)
    ).
