% List the minutes past the hour at which a bus leaves.
departure(5).
departure(Minute) :-
    departure(Earlier),
    Minute is Earlier + 15,
    Minute < 60.

%% ?- departure(M).
%% expect loop | count 4 | proved | departure/1
