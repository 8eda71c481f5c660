% Ordinary programs at sizes that break a naive engine.
nest(0, z) :- !.
nest(N, s(T)) :- M is N - 1, nest(M, T).

left_nest(0, T, T) :- !.
left_nest(N, A, T) :- M is N - 1, left_nest(M, A + 1, T).

len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.

churn(0) :- !.
churn(N) :- pair(N, P), P = p(_, [_|_]), M is N - 1, churn(M).
pair(N, p(N, [N, f(N)])).

doubled(0, leaf) :- !.
doubled(N, node(T, T)) :- M is N - 1, doubled(M, T).

walk(0, _) :- !.
walk(N, T) :- M is N - 1, walk(M, T).

grow(X) :- grow(s(X)), true(X).
true(_).

%% ?- grow(z).
%% expect memory | grow/1
