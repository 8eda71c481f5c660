p(a, b).
p(b, a).
d(b, a).
d(a, e).
q(X, Y) :- p(X, A), l(A, B), q(B, Y).
q(X, Y) :- d(X, Y).
l(X, Y) :- d(X, Y).
l(X, Y) :- p(X, A), q(A, B), l(B, Y).

%% ?- q(a,W).
%% with on_loop=prune check=variant history=hash
%% expect exhausted | distinct q(a,e)

%% ?- q(a,W).
%% with on_loop=prune check=variant history=list
%% expect exhausted | distinct q(a,e)

%% ?- q(a,W).
%% with on_loop=prune check=variant history=clauses
%% expect exhausted | distinct q(a,e)

%% ?- q(a,W).
%% with on_loop=prune check=variant history=facts
%% expect exhausted | distinct q(a,e)
