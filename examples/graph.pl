% Ask path(a, Y). It gives both answers, and then calls itself for ever.

path(X, Y) :- edge(X, Y).
path(X, Y) :- path(X, Z), edge(Z, Y).

edge(a, b).
edge(b, c).
