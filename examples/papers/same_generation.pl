% Every rule begins with a fact, yet pruning the variant sg(a, V) loses the answers c and d.
sg(X, Y) :- flat(X, Y).
sg(X, Y) :- up(X, U), sg(U, V), down(V, Y).
up(a, a).
flat(a, b).
down(b, c).
down(c, d).

%% ?- sg(a,Y).
%% with on_loop=prune check=variant
%% expect exhausted | answers sg(a,b) | incomplete
