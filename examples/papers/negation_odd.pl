% Pruning the inner p would make p true by way of its own falsity.
p :- \+ p.

%% ?- p.
%% expect loop | proved | p/0

%% ?- p.
%% with check=identical
%% expect loop | count 0
