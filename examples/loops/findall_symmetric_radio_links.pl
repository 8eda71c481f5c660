% Collect the radio stations within range of a given one.
in_range(tower, harbour).
in_range(airfield, tower).
in_range(A, B) :- in_range(B, A).
neighbours(Station, Others) :- findall(O, in_range(Station, O), Others).

%% ?- neighbours(tower, Ns).
%% expect timeout or memory | count 0 | in_range/2
%% expect Collected by findall/3
%% proved Collected | count 0 | in_range/2
