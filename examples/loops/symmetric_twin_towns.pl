% Record twin towns so that they can be looked up from either side.
twinned(oakford, belmar).
twinned(sorrel, oakford).
twinned(windham, tarvik).
twinned(Here, There) :- twinned(There, Here).

%% ?- twinned(oakford, T).
%% with max_answers=100
%% expect limit | count 100 | twinned/2
%% expect RepeatedAnswers
