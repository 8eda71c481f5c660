:- module(bank, [balance/1, rate/1, whose/1]).
:- use_module(shop, [each/2]).
:- dynamic seen/1.

whose(X) :- each(helper, [X]).
balance(10).
rate(5).
helper(bank).
seen(cheque).
only_there(bank).
