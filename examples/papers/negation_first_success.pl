% The tree under a negation stops at its first success, so p ends although q does not.
p :- \+ q.
q.
q :- q.

%% ?- p.
%% with check=expanded
%% expect exhausted | count 0

%% ?- q.
%% with check=expanded
%% expect loop | chain q q q

%% ?- p.
%% with check=lp
%% expect exhausted | count 0

%% ?- q.
%% with check=lp
%% expect loop | chain q q q
