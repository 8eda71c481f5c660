% Each round deletes one element, adds two and reverses the list.
p([X1,X2|Y]) :- q([X1,X2|Y], Z), reverse(Z, Z1), p(Z1).
q([X1,X2|Y], [_,f(X1,X2),X2|Y]).

%% ?- p([a,b]).
%% with check=expanded
%% expect loop | p/1

%% ?- p([a,b]).
%% with check=lp
%% expect loop | p/1
