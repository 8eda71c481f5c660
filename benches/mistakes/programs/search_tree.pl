% A binary search tree.
insert(X, nil, t(nil, X, nil)).
insert(X, t(L, Y, R), t(M, Y, R)) :- X < Y, insert(X, L, M).
insert(X, t(L, Y, R), t(L, Y, S)) :- X >= Y, insert(X, R, S).

build([], Tree, Tree).
build([X|Xs], Tree, Built) :-
    insert(X, Tree, Larger),
    build(Xs, Larger, Built).

in_order(nil, []).
in_order(t(L, X, R), Xs) :-
    in_order(L, Front),
    in_order(R, Back),
    append(Front, [X|Back], Xs).

%% ?- build([2, 3, 1], nil, Tree).
%% ?- in_order(t(t(nil, 1, nil), 2, t(nil, 3, nil)), Xs).
