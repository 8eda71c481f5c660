% A sudoku that needs a search.
benchmark(_) :-
    Rows = [[1,_,_,_,_,7,_,9,_], [_,3,_,_,2,_,_,_,8], [_,_,9,6,_,_,5,_,_],
            [_,_,5,3,_,_,9,_,_], [_,1,_,_,8,_,_,_,2], [6,_,_,_,_,4,_,_,_],
            [3,_,_,_,_,_,_,1,_], [_,4,_,_,_,_,_,_,7], [_,_,7,_,_,_,3,_,_]],
    append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns), maplist(all_distinct, Rows), maplist(all_distinct, Columns), bands(Rows),
    findall(Cells, labeling([ff], Cells), [[1,6,2|_]]).

bands([]).
bands([A,B,C|Rows]) :- boxes(A, B, C), bands(Rows).

boxes([], [], []).
boxes([A,B,C|As], [D,E,F|Bs], [G,H,I|Cs]) :- all_distinct([A,B,C,D,E,F,G,H,I]), boxes(As, Bs, Cs).
