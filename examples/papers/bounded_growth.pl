% Ends after N rounds, but looks like a loop to any smaller depth bound.
p([X|Y], N) :- length([X|Y], Size), Size < N, p([X,X|Y], N).

%% ?- p([a],100).
%% with check=expanded
%% expect loop | chain p([a],100) p([a,a],100) p([a,a,a],100)

%% ?- p([a],100).
%% with check=lp
%% expect loop | chain p([a],100) p([a,a],100) p([a,a,a],100)

%% ?- p([a],100).
%% with check=expanded d=99 budget=500
%% expect loop

%% ?- p([a],100).
%% with check=expanded d=100 budget=500
%% expect exhausted | count 0

%% ?- p([a],100).
%% with check=off
%% expect exhausted | count 0

%% ?- p([a],100).
%% expect exhausted | count 0
