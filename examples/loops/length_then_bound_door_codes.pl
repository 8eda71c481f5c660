% List every door code of at most two key presses.
key(star).
key(hash).
door_code(Code) :-
    length(Code, Presses),
    Presses =< 2,
    maplist(key, Code).

%% ?- door_code(Code).
%% expect timeout or memory | count 7 | length/2
%% expect Rejected in line 6
%% proved Rejected | count 7 | length/2
