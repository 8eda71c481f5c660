% The shortest schedule of 7 tasks that share a resource. A task is Duration-Use.
benchmark(_) :-
    End in 0..20, maplist(task(End), [4-2,3-3,2-1,5-2,3-1,2-4,4-3], Starts, Tasks),
    cumulative(Tasks, [limit(5)]), labeling([min(End)], [End|Starts]), End =:= 11.

task(End, D-Use, S, task(S, D, E, Use, _)) :- S in 0..20, E #=< End.
