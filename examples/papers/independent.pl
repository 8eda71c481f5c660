% The subgoal is a variant of its ancestor, and the proof needs it.
p(a).
p(_) :- p(_).
q(b).

%% ?- p(X), q(X).
%% with on_loop=prune check=variant
%% expect exhausted | count 0 | incomplete

%% ?- p(X), q(X).
%% with on_loop=prune check=instance
%% expect exhausted | count 0 | incomplete

%% ?- p(X), q(X).
%% with on_loop=prune check=general
%% expect exhausted | count 0 | incomplete

%% ?- p(X), q(X).
%% with on_loop=prune check=unify
%% expect exhausted | count 0 | incomplete
