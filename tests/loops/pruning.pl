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
