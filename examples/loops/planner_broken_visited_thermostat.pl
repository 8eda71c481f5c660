% Reach a target temperature with three buttons, never repeating a setting.
press(minus, T, U) :- T >= 12, U is T - 2.
press(plus, T, U) :- T =< 14, U is T + 4.
press(boost, T, U) :- T =< 20, U is T + 5.
adjust(Target, Target, _, []).
adjust(Now, Target, Seen, [Button|Buttons]) :-
    press(Button, Now, Next),
    \+ member(Next, [Seen]),
    adjust(Next, Target, [Next|Seen], Buttons).

%% ?- adjust(18, 21, [18], Presses).
%% expect timeout or memory | count 0 | adjust/4
%% expect Circles 1: 14 12 10 14 | hint VisitedFails
%% proved NoExit | count 0 | adjust/4
