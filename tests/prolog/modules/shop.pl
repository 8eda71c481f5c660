:- module(shop, [total/2, cheapest/1, each/2, stock/1, restock/1, op(700, xfx, costs)]).
:- meta_predicate each(1, +).
:- dynamic seen/1.

total(Items, Sum) :- maplist(price, Items, Prices), sum_list(Prices, Sum).
cheapest(Item) :- Goal =.. [price, Item, Price], setof(Price-Item, Goal, [_-Item|_]).
each(_, []).
each(Goal, [X|Xs]) :- call(Goal, X), each(Goal, Xs).
stock(Items) :- findall(Item, seen(Item), Items).
restock(Item) :- assertz(seen(Item)), assertz((seen(Cheap) :- price(Cheap, 2), !)).

price(tea, 2).
price(bun, 3).
helper(shop).
only_here(shop).
last(_, mine).
own_last(X) :- last([1], X).
word --> [shop].
reads(Words) :- Body = (word, word), phrase(Body, Words).
only_there(shop).
