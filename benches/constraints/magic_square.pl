% The magic squares of order 4 that begin with 1 and 2.
benchmark(_) :-
    Rows = [[A,B,_,D], [_,F,G,_], [_,J,K,_], [M,_,_,P]],
    append(Rows, Cells), Cells ins 1..16, all_different(Cells), transpose(Rows, Columns),
    maplist(magic, Rows), maplist(magic, Columns), magic([A,F,K,P]), magic([D,G,J,M]), A = 1, B = 2,
    findall(x, labeling([ff], Cells), [_|_]).

magic(Line) :- sum(Line, #=, 34).
