% Count the ways up a staircase taking one or two steps at a time.
climbs(1, 1).
climbs(2, 2).
climbs(Steps, Ways) :-
    Short is Steps - 1, climbs(Short, W1),
    Long is Steps - 2, climbs(Long, W2),
    Ways is W1 + W2.

%% ?- climbs(6, Ways).
%% expect timeout or memory | count 1 | climbs/2
%% expect Falls 1: 0 -1 -2 | hint BothApply
%% proved NoExit | count 1 | climbs/2
