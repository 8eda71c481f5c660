% The shortest Golomb ruler with 7 marks.
benchmark(_) :-
    Marks = [0,_,_,_,_,_,Last], Marks ins 0..49, distances(Marks, Ds), Ds ins 1..49, all_different(Ds),
    labeling([min(Last)], Marks), Last =:= 25.

distances([], []).
distances([X|Xs], Ds) :- from(Xs, X, Ds, Rest), distances(Xs, Rest).

from([], _, Ds, Ds).
from([Y|Ys], X, [D|Ds], Rest) :- X + D #= Y, from(Ys, X, Ds, Rest).
