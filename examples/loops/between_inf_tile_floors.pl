% Find the rectangular floors that use exactly the given number of tiles.
floor_plan(Tiles, Width, Depth) :-
    between(1, inf, Width),
    Depth is Tiles // Width,
    Width * Depth =:= Tiles.

%% ?- floor_plan(12, W, D).
%% expect timeout or memory | count 6 | between/3
%% expect Rejected in line 4
%% proved Rejected | count 6 | between/3
