early(X) :- helper(X).
:- use_module(modules/shop).
:- use_module(modules/town).

price(tea, dear).
helper(user).
word --> [user].
rate(own).
:- dynamic seen/1.

% Each module sees its own, also through meta-calls and goals that are built at run time.
:- total([tea, bun], 5), gives(P, price(tea, P), [dear]), gives(Q, shop:price(tea, Q), [2]), cheapest(tea).
:- early(user), whose(bank), each(helper, [user]), Module = bank, Module:helper(bank), call(shop:helper, shop).
:- shop:reads([shop, shop]), phrase(word, [user]), shop:(helper(X), X == shop), findall(Y, bank:helper(Y), [bank]).
:- shop:own_last(mine), last([1], 1), only_here(shop), nowhere:total([], 0), X = (a costs b), X = costs(_, _).

:- restock(jam), stock([jam, tea]), gives(X, seen(X), []), gives(Y, bank:seen(Y), [cheque]).
:- retract(bank:seen(cheque)), assertz(bank:seen(coin)), clause(bank:seen(coin), true), retract(shop:seen(jam)), stock([tea]).

:- balance(10), interest(5), rate(own), bank:rate(5).

:- current_module(shop), module_property(bank, exports([balance/1, rate/1, whose/1])), fails(current_module(nowhere)).
:- setof(M, current_predicate(M:helper/1), [bank, shop, user]), setof(N, A^current_predicate(bank:N/A), [balance, helper, only_there, rate, seen, whose]).
:- predicate_property(total(_, _), imported_from(shop)), predicate_property(bank:seen(_), dynamic), fails(current_predicate(bank:only_here/1)).

:- import(bank:only_there/1).
:- only_there(bank).

% Loading a module again changes nothing.
:- consult(modules/shop), total([tea], 2), price(tea, dear), shop:helper(shop), whose(bank).

left:attr_unify_hook(Value, Value).
right:attr_unify_hook(Value, Other) :- Value \== Other.
:- put_attr(X, left, 1), put_attr(X, right, 2), fails(X = 2), X = 1, put_attr(Y, right, 2), fails(Y = 2), Y = 3.
