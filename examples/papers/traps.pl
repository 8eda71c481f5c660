% Programs that catch a careless check.

% Ends: the two calls are variants, but their variables are ordered differently.
older(X, Y) :- X @< Y, !.
older(X, Y) :- older(Y, X).

% Pruning the variant would reach the second clause of t/1, which Prolog never does.
t(yes) :- p(X), q(X), !.
t(no).
p(a).
p(_) :- p(_).
q(b).

% Pruning the identical goal would make this true.
never :- never, !, fail.
never.

% Only every second goal is an expanded variant.
alternate(f(X)) :- alternate(g(f(X))).
alternate(g(X)) :- alternate(f(g(X))).

% The first link uses another clause than the rest.
lead(a) :- lead(f(a)).
lead(f(X)) :- lead(f(f(X))).

%% ?- length(_L,2), _L = [_A,_B], older(_A,_B), older(_B,_A).
%% expect exhausted | count 1

%% ?- alternate(f(a)).
%% with check=expanded
%% expect loop | alternate/1

%% ?- lead(a).
%% with check=expanded
%% expect loop | lead/1

%% ?- t(T).
%% with on_loop=prune check=variant
%% expect loop | count 0

%% ?- never.
%% with check=identical
%% expect loop | count 0
