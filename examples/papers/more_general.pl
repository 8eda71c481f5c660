% The subgoal is more general than its ancestor, and the proof needs it.
p(b).
p(a) :- p(_).

%% ?- p(a).
%% with on_loop=prune check=variant
%% expect exhausted | count 1

%% ?- p(a).
%% with on_loop=prune check=instance
%% expect exhausted | count 1

%% ?- p(a).
%% with on_loop=prune check=general
%% expect exhausted | count 0 | incomplete

%% ?- p(a).
%% with on_loop=prune check=unify
%% expect exhausted | count 0 | incomplete
