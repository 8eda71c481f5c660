% The shortest schedule of 4 jobs on 4 machines. A step is Machine-Duration.
benchmark(_) :-
    Jobs = [[1-3,2-2,3-4,4-2], [2-4,1-3,4-3,3-2], [3-3,4-4,2-2,1-3], [1-2,3-3,2-4,4-3]],
    End in 0..50, jobs(Jobs, End, Tasks), starts(Tasks, Starts), exclusive(Tasks),
    labeling([ff, min(End)], [End|Starts]).

jobs([], _, []).
jobs([Job|Jobs], End, Tasks) :- steps(Job, 0, End, Tasks, Rest), jobs(Jobs, End, Rest).

steps([], Ready, End, Tasks, Tasks) :- Ready #=< End.
steps([Machine-D|Steps], Ready, End, [t(Machine, S, D)|Tasks], Rest) :- S in 0..50, Ready #=< S, steps(Steps, S + D, End, Tasks, Rest).

starts([], []).
starts([t(_, S, _)|Tasks], [S|Starts]) :- starts(Tasks, Starts).

exclusive([]).
exclusive([Task|Tasks]) :- maplist(apart(Task), Tasks), exclusive(Tasks).

apart(t(M, S, D), t(N, T, E)) :- ( M == N -> S + D #=< T #\/ T + E #=< S ; true ).
