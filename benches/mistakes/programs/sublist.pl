% Runs of neighbours in a list, and rotations.
sublist(Part, List) :-
    append(_, Suffix, List),
    append(Part, _, Suffix).

rotation(List, Rotated) :-
    append(Front, Back, List),
    append(Back, Front, Rotated).

%% ?- sublist([b, c], [a, b, c, d]).
%% ?- rotation([a, b, c], R).
