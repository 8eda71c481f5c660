% Count the fixed payments needed to clear a debt.
instalments(Debt, Payment, N) :- pay(Debt, Payment, 0, N).
pay(0, _, N, N) :- !.
pay(Debt, Payment, Made, N) :-
    Left is Debt - Payment,
    Made1 is Made + 1,
    pay(Left, Payment, Made1, N).

%% ?- instalments(100, 30, N).
%% expect timeout or memory | count 0 | pay/4
%% expect Falls 1: -20 -50 -80
%% proved NoExit | count 0 | pay/4
