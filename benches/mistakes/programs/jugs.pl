% Measuring two litres with jugs of four and three.
pour(_-B, 4-B).
pour(A-_, A-0).
pour(A-B, C-D) :- Moved is min(A, 3 - B), C is A - Moved, D is B + Moved.

measure(2-_, _, []) :- !.
measure(State, Seen, [Next|Plan]) :-
    pour(State, Next),
    \+ memberchk(Next, Seen),
    measure(Next, [Next|Seen], Plan).

%% ?- once(measure(0-0, [0-0], Plan)).
