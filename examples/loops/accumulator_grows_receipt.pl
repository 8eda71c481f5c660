% Turn a basket into priced receipt lines.
price(tea, 2).
price(bun, 3).
receipt(Basket, Lines) :- ring_up(Basket, [], Lines).
ring_up([], Lines, Lines).
ring_up([Item|Rest], SoFar, Lines) :-
    price(Item, P),
    ring_up([Item|Rest], [Item-P|SoFar], Lines).

%% ?- receipt([tea, bun], Lines).
%% expect timeout or memory | count 0 | ring_up/3
%% expect Grows 2 | hint Unchanged
%% proved NoExit | count 0 | ring_up/3
