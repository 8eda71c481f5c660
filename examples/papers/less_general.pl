% The subgoal is less general than its ancestor, and the proof needs it.
p(a).
p(_) :- p(a).
q(b).

%% ?- p(X), q(X).
%% with on_loop=prune check=variant
%% expect exhausted | count 1

%% ?- p(X), q(X).
%% with on_loop=prune check=instance
%% expect exhausted | count 0 | incomplete

%% ?- p(X), q(X).
%% with on_loop=prune check=general
%% expect exhausted | count 1

%% ?- p(X), q(X).
%% with on_loop=prune check=unify
%% expect exhausted | count 0 | incomplete

%% ?- p(X), q(X).
%% with check=identical
%% expect exhausted | answers p(b),q(b) | complete
