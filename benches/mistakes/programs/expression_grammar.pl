% Sums of numbers, with brackets.
sum(V) --> term(T), more(T, V).

more(V, V) --> [].
more(SoFar, V) --> [+], term(T), { Next is SoFar + T }, more(Next, V).

term(N) --> [N], { number(N) }.
term(V) --> ['('], sum(V), [')'].

%% ?- phrase(sum(V), [1, +, '(', 2, +, 3, ')']).
