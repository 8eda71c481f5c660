% A closed knight's tour of 8 by 8, as a circuit.
benchmark(_) :- numlist(0, 63, Squares), maplist(jump, Squares, Nexts), circuit(Nexts), labeling([ff], Nexts).

jump(Square, Next) :-
    findall([To], ( member(I-J, [1-2,2-1]), member(A, [1,-1]), member(B, [1,-1]),
                    Row is Square // 8 + A * I, Column is Square mod 8 + B * J,
                    between(0, 7, Row), between(0, 7, Column), To is 8 * Row + Column + 1 ), Targets),
    tuples_in([[Next]], Targets).
