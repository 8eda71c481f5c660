% Reachability with a list of visited nodes: the last argument grows, yet every query ends.
r(X, Y, E, _) :- member([X,Y], E).
r(X, Z, E, V) :- member([X,Y], E), \+ member(Y, V), r(Y, Z, E, [Y|V]).
member(X, [X|_]).
member(X, [_|T]) :- member(X, T).

%% ?- r(a,c,[[a,b],[b,c],[c,a]],[a]).
%% with check=expanded
%% expect exhausted | count 1

%% ?- r(a,Y,[[a,b],[b,c],[c,a]],[a]).
%% with check=expanded
%% expect exhausted | answers r(a,b,[[a,b],[b,c],[c,a]],[a]) r(a,c,[[a,b],[b,c],[c,a]],[a]) r(a,a,[[a,b],[b,c],[c,a]],[a])

%% ?- r(X,Y,[[a,b],[b,c],[c,a]],[X]).
%% with check=expanded
%% expect exhausted | count 9

%% ?- r(a,c,[[a,b],[b,c],[c,a]],[a]).
%% with check=lp
%% expect exhausted | count 1

%% ?- r(a,Y,[[a,b],[b,c],[c,a]],[a]).
%% with check=lp
%% expect exhausted | answers r(a,b,[[a,b],[b,c],[c,a]],[a]) r(a,c,[[a,b],[b,c],[c,a]],[a]) r(a,a,[[a,b],[b,c],[c,a]],[a])

%% ?- r(X,Y,[[a,b],[b,c],[c,a]],[X]).
%% with check=lp
%% expect exhausted | count 9

%% ?- r(a,c,[[a,b],[b,c],[c,a]],[a]).
%% with check=size
%% expect loop | r/4
