% Recursion through negation on a growing term.
p(X) :- \+ p(f(X)).

%% ?- p(a).
%% with check=expanded
%% expect loop | chain p(a) p(f(a)) p(f(f(a)))

%% ?- p(a).
%% with check=lp
%% expect loop | chain p(a) p(f(a)) p(f(f(a)))

%% ?- p(a).
%% with on_loop=prune check=lp
%% expect loop | count 0

%% ?- p(a).
%% with check=variant,lp
%% expect loop | by lp
