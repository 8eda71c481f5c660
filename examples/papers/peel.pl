p(a).
p(f(X)) :- p(X).

%% ?- p(X).
%% with on_loop=prune check=lp
%% expect exhausted | answers p(a) p(f(a)) p(f(f(a))) | incomplete
