% Routes through a map with cycles, never through one town twice.
road(ash, birch).
road(birch, cedar).
road(cedar, ash).
road(cedar, dale).

route(From, To, Route) :- travel(From, To, [From], Route).

travel(To, To, Seen, Route) :- reverse(Seen, Route).
travel(From, To, Seen, Route) :-
    road(From, Next),
    \+ member(Next, Seen),
    travel(Next, To, [Next|Seen], Route).

%% ?- route(ash, dale, Route).
%% ?- route(ash, elm, Route).
