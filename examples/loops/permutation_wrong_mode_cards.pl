% Relate a deck of cards to any shuffle of it.
shuffled([], []).
shuffled(Deck, [Card|Cards]) :- draw(Deck, Card, Left), shuffled(Left, Cards).
draw([Card|Deck], Card, Deck).
draw([Top|Deck], Card, [Top|Left]) :- draw(Deck, Card, Left).

%% ?- shuffled(Deck, [ace, king, queen]).
%% expect timeout or memory | count 1 | draw/3
%% proved Rejected | count 1 | draw/3
