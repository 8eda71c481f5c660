married(ann, bob).
married(X, Y) :- married(Y, X).

%% ?- married(X,Y).
%% with check=identical
%% expect exhausted | answers married(ann,bob) married(bob,ann) | complete

%% ?- married(X,Y).
%% with on_loop=prune check=equality
%% expect exhausted | distinct married(ann,bob) married(bob,ann)

%% ?- married(ann,Y).
%% with on_loop=prune check=rule
%% expect exhausted | distinct married(ann,bob)

%% ?- married(X,Y).
%% with on_loop=prune check=subsumption
%% expect exhausted | distinct married(ann,bob) married(bob,ann)
