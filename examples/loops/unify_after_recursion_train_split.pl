% Relate two sections of a train to the whole train.
coupled([], Back, Back).
coupled([Car|Cars], Back, Train) :-
    coupled(Cars, Back, Behind),
    Train = [Car|Behind].

%% ?- coupled(Front, Back, [engine, diner, sleeper]).
%% expect timeout or memory | count 4 | coupled/3
%% expect Rejected in line 5 | hint TestEarlier
%% proved Rejected | count 4 | coupled/3
