% Find the fewest turns that bring a 1000-position safe dial to a target.
turn(P, Q) :- member(D, [7, 31, 990]), Q is (P + D) mod 1000.
turns(From, To, N) :- bfs([From-0], [From], To, N).
bfs([To-N|_], _, To, N) :- !.
bfs([P-D|Queue], Seen, To, N) :-
    E is D + 1,
    findall(Q-E, ( turn(P, Q), \+ memberchk(Q, Seen) ), Fresh),
    findall(Q, member(Q-_, Fresh), Places),
    append(Places, Seen, Seen1),
    append(Queue, Fresh, Queue1),
    bfs(Queue1, Seen1, To, N).

%% ?- turns(0, 499, N).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
