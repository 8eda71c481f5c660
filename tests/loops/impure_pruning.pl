% A goal that looks like its ancestor is no repeat of it where something tests what is bound.
digit_sum(X, Y, Z) :- var(X), !, between(0, 9, X), digit_sum(X, Y, Z).
digit_sum(X, Y, Z) :- Z is X + Y.
bad(b).
item(a).
item(b).
ok(X) :- \+ bad(X), !.
ok(X) :- item(X), \+ bad(X), ok(X).
known(X) :- call(nonvar, X).
known(X) :- item(X), known(X).
fresh(X) :- nonvar(X).
fresh(_) :- fresh(a).
start :- fresh(_).
any(_).
any(X) :- any(X), X = a.
road(a, b).
road(b, a).
path(X, Y) :- road(X, Y).
path(X, Y) :- road(X, Z), path(Z, Y).
trip(X, Y) :- road(X, Y).
trip(X, Y) :- road(X, Z), Z \== X, trip(Z, Y).
same(X, X).
same(X, Y) :- same(Y, X).
holds((a -> b)).
holds(X) :- X = (a -> b), holds(X).

%% ?- digit_sum(X, 3, 5).
%% with check=identical
%% expect exhausted | incomplete

%% ?- \+ digit_sum(_, 3, 5).
%% with check=identical
%% expect loop | count 0 | obstacle Condition

%% ?- ok(X).
%% with check=subsumption on_loop=prune
%% expect exhausted | incomplete

%% ?- known(X).
%% with check=unify on_loop=prune
%% expect exhausted | incomplete

%% ?- start.
%% with check=subsumption on_loop=prune
%% expect exhausted | incomplete

%% ?- any(X), nonvar(X).
%% with check=identical
%% expect exhausted | incomplete

%% ?- \+ (any(X), X == a).
%% with check=identical
%% expect loop | count 0 | obstacle Condition

%% ?- any(X), item(X).
%% with check=identical
%% expect complete | count 2

%% ?- findall(X-Y, (path(X, Y), X \== Y), _).
%% with check=identical
%% expect complete | count 1

%% ?- trip(a, Y).
%% with check=identical
%% expect complete | count 2

%% ?- \+ path(_, c).
%% with check=subsumption on_loop=prune
%% expect complete | count 1

%% ?- same(X, Y), X == Y.
%% with check=identical
%% expect complete | count 2

%% ?- holds(X).
%% with check=identical
%% expect complete | count 1
