% Integers written in the program are ordinary constants: no goal here repeats.
path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).
edge(1, 2).
edge(2, 3).
edge(3, 4).
edge(4, 5).

%% ?- path(1,Y).
%% with check=expanded
%% expect exhausted | count 4

%% ?- path(1,Y).
%% with check=lp
%% expect exhausted | count 4
