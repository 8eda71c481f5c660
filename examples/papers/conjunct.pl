% Each resolvent contains the one before it, and none is a variant of another.
a :- a, b.
a.
b.

%% ?- a.
%% with on_loop=prune check=subsumption
%% expect exhausted | count 1

%% ?- a.
%% with check=equality
%% expect timeout or memory

%% ?- b, b.
%% with on_loop=prune check=subsumption
%% expect exhausted | count 1
