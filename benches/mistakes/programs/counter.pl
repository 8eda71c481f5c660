% A failure-driven loop over a counter in the database.
:- dynamic(count/1).
count(0).

tick(N) :-
    retract(count(Old)),
    N is Old + 1,
    assertz(count(N)).

count_to(Limit) :-
    repeat,
    tick(N),
    N =:= Limit,
    !.

%% ?- count_to(3).
