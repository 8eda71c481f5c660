% Pruning must stop where a failure would be seen.
:- dynamic(seen/1).
same(X) :- same(X).
same(a).
other(a).
other(_) :- other(_).
noted(X) :- assertz(seen(X)), noted(X).
noted(a).
commit(X) :- X \== stop, !, commit(f(X)).
commit(wrong).
again :- first, again.
again.
first.
tail :- first, rest.
rest :- first, rest.
rest.
up(10).
up(N) :- N < 10, M is N + 1, up(M).
verdict(yes) :- up(0).
verdict(no).

%% ?- call_nth(verdict(X), N).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- findnsols(5, X, verdict(X), Xs).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- distinct(any, verdict(X)).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- format(atom(A), '~@', [(verdict(X), write(X))]).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Condition

%% ?- findall(X, same(X), [a]), \+ same(b), once(same(a)).
%% with check=identical
%% expect complete | count 1

%% ?- findall(X, same(X), [a]), \+ same(b).
%% with check=equality on_loop=prune
%% expect complete | count 1

%% ?- findall(X, other(X), _).
%% with check=variant on_loop=prune
%% expect loop | obstacle Condition

%% ?- ( other(X), X == b -> true ; true ).
%% with check=variant on_loop=prune
%% expect loop | obstacle Condition

%% ?- limit(5, other(_)).
%% with check=variant on_loop=prune
%% expect loop | obstacle Cut or obstacle Condition

%% ?- G = (other(X), X == b), once(G).
%% with check=variant,equality on_loop=prune
%% expect loop | obstacle Cut or obstacle Condition

%% ?- setof(X, other(X), _).
%% with check=variant on_loop=prune
%% expect loop | obstacle Condition

%% ?- noted(a).
%% with check=identical
%% expect loop | obstacle OutsideState

%% ?- commit(_).
%% with check=lp on_loop=prune
%% expect loop | count 0 | obstacle Cut

%% ?- tail.
%% with check=equality on_loop=prune
%% expect complete | count 1

%% ?- again.
%% with check=variant on_loop=prune history=facts
%% expect complete | count 2

%% ?- other(_).
%% with check=variant on_loop=warn max_answers=20
%% expect limit | count 20

%% ?- append(_, _, _).
%% with check=lp
%% expect loop | append/3
