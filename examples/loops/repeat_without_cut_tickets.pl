% Issue numbered tickets up to a limit and report the last one.
:- dynamic(issued/1).
issued(0).
issue(N) :- retract(issued(Old)), !, N is Old + 1, assertz(issued(N)).
issue_until(Limit, Last) :-
    repeat,
    issue(Last),
    Last =:= Limit.

%% ?- issue_until(3, Last).
%% expect timeout or memory | count 1 | repeat/0
%% proved Rounds | count 1 | repeat/0
