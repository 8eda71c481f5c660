% Find the first locker that exists and is not in use.
locker(1). locker(2). locker(3).
in_use(1). in_use(2). in_use(3).
free_locker(N) :- search_from(1, N).
search_from(N, N) :- locker(N), \+ in_use(N), !.
search_from(I, N) :- Next is I + 1, search_from(Next, N).

%% ?- free_locker(N).
%% expect timeout or memory | count 0 | search_from/2
%% expect Rises 1: 1 2 3 | hint Guard
%% proved NoExit | count 0 | search_from/2
