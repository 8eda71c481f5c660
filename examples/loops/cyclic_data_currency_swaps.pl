% List the currencies obtainable through a series of exchanges.
swaps(euro, franc).
swaps(franc, yen).
swaps(yen, euro).
swaps(yen, won).
convertible(From, To) :- swaps(From, To).
convertible(From, To) :- swaps(From, Next), convertible(Next, To).

%% ?- convertible(euro, C).
%% with max_answers=100
%% expect limit | count 100 | convertible/2
%% expect RepeatedAnswers | Circles 1: euro franc yen euro
