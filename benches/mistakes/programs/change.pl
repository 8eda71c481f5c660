% The ways to pay a sum with given coins.
change(0, _, []).
change(Sum, [Coin|Coins], [Coin|Paid]) :-
    Sum >= Coin,
    Left is Sum - Coin,
    change(Left, [Coin|Coins], Paid).
change(Sum, [_|Coins], Paid) :-
    Sum > 0,
    change(Sum, Coins, Paid).

%% ?- change(7, [5, 2, 1], Paid).
