% Data structures: a red-black tree and a merge sort.

benchmark(_) :-
    numbers(2000, 42, Ns),
    insert_all(Ns, leaf, Tree),
    contains_all(Ns, Tree),
    merge_sort(Ns, _),
    !.

numbers(0, _, []) :- !.
numbers(N, Seed, [Next|Ns]) :- Next is (Seed * 1103 + 12345) mod 65521, M is N - 1, numbers(M, Next, Ns).

insert_all([], Tree, Tree).
insert_all([N|Ns], Old, Tree) :- insert(Old, N, t(_, L, V, R)), insert_all(Ns, t(black, L, V, R), Tree).

insert(leaf, X, t(red, leaf, X, leaf)).
insert(t(C, L, V, R), X, Tree) :- compare(Order, X, V), insert(Order, C, L, V, R, X, Tree).
insert(=, C, L, V, R, _, t(C, L, V, R)).
insert(<, C, L, V, R, X, Tree) :- insert(L, X, New), balance(C, New, V, R, Tree).
insert(>, C, L, V, R, X, Tree) :- insert(R, X, New), balance(C, L, V, New, Tree).

balance(black, t(red, t(red, A, X, B), Y, C), Z, D, t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, t(red, A, X, t(red, B, Y, C)), Z, D, t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, A, X, t(red, t(red, B, Y, C), Z, D), t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, A, X, t(red, B, Y, t(red, C, Z, D)), t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(C, L, V, R, t(C, L, V, R)).

contains_all([], _).
contains_all([N|Ns], Tree) :- contains(Tree, N), contains_all(Ns, Tree).
contains(t(_, L, V, R), X) :- ( X =:= V -> true ; X < V -> contains(L, X) ; contains(R, X) ).

merge_sort([], []).
merge_sort([X], [X]).
merge_sort([X, Y|Zs], Sorted) :- deal([X, Y|Zs], As, Bs), merge_sort(As, Ls), merge_sort(Bs, Rs), weave(Ls, Rs, Sorted).
deal([], [], []).
deal([X|Xs], [X|As], Bs) :- deal(Xs, Bs, As).
weave([], Ys, Ys) :- !.
weave(Xs, [], Xs) :- !.
weave([X|Xs], [Y|Ys], [X|Zs]) :- X =< Y, !, weave(Xs, [Y|Ys], Zs).
weave(Xs, [Y|Ys], [Y|Zs]) :- weave(Xs, Ys, Zs).
