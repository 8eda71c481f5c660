% Find the cheapest ferry fare between two ports.
ferry(mainland, isle, 8).
ferry(isle, skerry, 5).
ferry(isle, mainland, 8).
fare(A, B, F) :- ferry(A, B, F).
fare(A, C, F) :- ferry(A, B, F1), fare(B, C, F2), F is F1 + F2.
cheapest(A, B, Best) :- setof(F, fare(A, B, F), [Best|_]).

%% ?- cheapest(mainland, skerry, Fare).
%% expect timeout or memory | count 0 | fare/3
%% expect Collected by setof/3 | hint Visited
%% proved Collected | count 0 | fare/3
