q(X, Y, Z) :- q(Z, X, Y).
q(X, Y, Z) :- e(X, Y, Z).
e(1, 2, 3).

%% ?- q(A,B,C).
%% with check=identical
%% expect exhausted | count 3 | complete

%% ?- q(A,B,C).
%% with on_loop=prune check=variant
%% expect exhausted | count 1 | incomplete
