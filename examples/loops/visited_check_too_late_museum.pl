% Plan a museum walk that never enters the same room twice.
door(lobby, fossils).
door(fossils, shop).
door(fossils, gems).
door(gems, lobby).
visit(Room, Room, [Room]).
visit(Room, Exit, [Room|Later]) :-
    door(Room, Next),
    visit(Next, Exit, Later),
    \+ member(Room, Later).

%% ?- visit(lobby, shop, Rooms).
%% expect loop | count 1 | proved | visit/3
%% expect hint TestEarlier
