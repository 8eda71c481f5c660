% Find the week in which steadily rising savings reach a goal.
save(Week, Total, Goal) :-
    ( Total >= Goal -> throw(reached(Week)) ; true ),
    Next is Week + 1,
    More is Total + Next,
    save(Next, More, Goal).
weeks_to_save(Goal, Week) :- catch(save(0, 0, Goal), reached(Week), true).

%% ?- weeks_to_save(2000000000, W).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
