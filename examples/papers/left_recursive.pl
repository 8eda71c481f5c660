q(X, Y) :- q(A, Y), p(X, A).
q(X, Y) :- p(X, Y).
p(a, b).
p(b, c).

%% ?- q(a,Y).
%% expect loop | proved | q/2
