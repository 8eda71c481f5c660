% What the models in constraints/ use of library(clpfd), in terms of GNU Prolog's own solver.
:- op(760, yfx, #<==>).
:- op(700, xfx, [in, ins]).
:- op(450, xfx, ..).

X in Low..High :- fd_domain(X, Low, High).
Xs ins Low..High :- fd_domain(Xs, Low, High).
A #<==> B :- A #<=> B.
all_different(Xs) :- fd_all_different(Xs).
all_distinct(Xs) :- fd_all_different(Xs).
element(I, Xs, X) :- fd_element(I, Xs, X).

sum([X|Xs], Relation, Value) :- added(Xs, X, Sum), call(Relation, Sum, Value).
added([], Sum, Sum).
added([X|Xs], Before, Sum) :- added(Xs, Before + X, Sum).

scalar_product(As, Xs, Relation, Value) :- maplist(times, As, Xs, Terms), sum(Terms, Relation, Value).
times(A, X, A * X).

label(Xs) :- fd_labeling(Xs).
labeling([], Xs) :- fd_labeling(Xs).
labeling([ff], Xs) :- fd_labeling(Xs, [variable_method(ff)]).
labeling([ff, min(Cost)], Xs) :- fd_minimize(labeling([ff], Xs), Cost).
labeling([min(Cost)], Xs) :- fd_minimize(fd_labeling(Xs), Cost).
labeling([max(Gain)], Xs) :- fd_maximize(fd_labeling(Xs), Gain).

append([], []).
append([Xs|Lists], All) :- append(Xs, Rest, All), append(Lists, Rest).

transpose([[]|_], []) :- !.
transpose(Rows, [Column|Columns]) :- maplist(split, Rows, Column, Rests), transpose(Rests, Columns).
split([X|Xs], X, Xs).
