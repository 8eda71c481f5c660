% The height of a tree, and the full tree of a given height.
height(leaf, 0).
height(node(L, R), H) :-
    height(L, A),
    height(R, B),
    H is max(A, B) + 1.

full(0, leaf).
full(H, node(T, T)) :-
    H > 0,
    G is H - 1,
    full(G, T).

%% ?- height(node(leaf, node(leaf, leaf)), H).
%% ?- full(3, Tree).
