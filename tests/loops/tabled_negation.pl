% The checks and well-founded negation.
:- table win/1, climbs/1, reaches/1, by_tnot/0, by_negation/0.
win(X) :- move(X, Y), tnot(win(Y)).
move(a, b). move(b, c). move(c, b).
climbs(N) :- M is N + 1, tnot(climbs(M)).
deep(f(f(f(f(f(a)))))).
deep(X) :- deep(f(X)).
reaches(X) :- deep(X).
by_tnot :- tnot(reaches(a)).
by_negation :- \+ reaches(a).
:- dynamic late/1.
:- table friend/2, late/1.
friend(ann, bob).
friend(X, Y) :- friend(Y, X).
:- table resumed/0.
resumed :- resumed, tnot(resumed).
resumed.
:- table even/1.
even(0).
even(N) :- N > 0, M is N - 1, tnot(even(M)).

%% ?- even(100000000).
%% expect timeout or memory | even/1 | hint MayEnd

%% ?- tnot(resumed).
%% with check=variant
%% expect complete | count 0 | no report

%% ?- tnot(friend(ann, ann)).
%% expect complete | count 1 | no report

%% ?- atom_concat(tn, ot, Not), call(Not, reaches(a)).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- assertz((late(X) :- move(X, Y), \+ late(Y))), late(a).
%% with check=equality
%% expect complete | count 1

%% ?- win(a).
%% with check=variant
%% expect complete | count 1 | no report

%% ?- climbs(0).
%% expect timeout or memory | climbs/1 | Rises 1: 0 1 2 | at line 5

%% ?- by_tnot.
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- by_negation.
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition
