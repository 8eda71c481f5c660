% Things that grow without end.
:- table peano/1, nested/1, counted/1.
name_of(A) :- atom_concat(A, x, B), name_of(B).
double(Xs) :- append(Xs, Xs, Ys), double(Ys).
share(T) :- share(f(T, T)).
drift(X) :- X =\= 1.0, Y is X + 0.3, drift(Y).
fact(0, 1).
fact(N, F) :- M is N - 1, fact(M, G), F is N * G.
flood([X|Queue]) :- append(Queue, [X, X], Next), flood(Next).
rewrite(X + Y, Z) :- rewrite(Y + (X + 0), Z).
swap(X, Y) :- swap(Y, s(X)).
lookup(_).
sink(0) :- !.
sink(N) :- M is N - 1, sink(M), lookup(N).
peano(z).
peano(s(N)) :- peano(N).
counted(0).
counted(N) :- counted(M), N is M + 1.
nested(X) :- nested(f(X)).
ring(N) :- numlist(1, 100, Xs), append(Xs, Ring, Ring), size(Ring, 0, N).
size([], N, N).
size([_|Xs], I, N) :- J is I + 1, size(Xs, J, N).
towers(0, _, _, _).
towers(N, A, B, C) :- M is N - 1, towers(M, A, C, B), towers(M, C, B, A).

%% ?- towers(3, a, b, c), fail.
%% expect timeout or memory | towers/4 | hint BothApply
%% proved NoExit | count 0 | towers/4

%% ?- name_of(a).
%% with budget=0
%% expect timeout or memory | name_of/1 | Grows 1

%% ?- double([a]).
%% expect timeout or memory | double/1 | Grows 1

%% ?- share(a).
%% expect timeout or memory | share/1 | Grows 1
%% proved NoExit | count 0 | share/1

%% ?- drift(0.0).
%% expect timeout | drift/1 | hint NoBaseCase
%% proved NoExit | count 0 | drift/1

%% ?- fact(3, F), F > 6.
%% expect timeout or memory | fact/2 | Falls 1: 0 -1 -2
%% proved NoExit | count 0 | fact/2

%% ?- flood([a]).
%% expect timeout | flood/1 | Grows 1
%% proved NoExit | count 0 | flood/1

%% ?- rewrite(a + b, _).
%% expect timeout or memory | rewrite/2 | Grows 1
%% proved NoExit | count 0 | rewrite/2

%% ?- swap(a, b).
%% expect timeout or memory | swap/2
%% proved NoExit | count 0 | swap/2

%% ?- sink(100000000).
%% with budget=500
%% expect memory | sink/1 | Deepens

%% ?- peano(X), X == none.
%% expect timeout or memory | peano/1 | TableGrows

%% ?- counted(X), X < 0.
%% expect timeout or memory | counted/1 | TableGrows

%% ?- nested(a).
%% expect timeout or memory | nested/1 | Grows 1

%% ?- ring(_).
%% expect timeout | size/3

%% ?- aggregate_all(count, between(1, inf, _), _).
%% expect timeout | between/3
%% proved Collected | count 0 | between/3

%% ?- length(Xs, _).
%% with max_answers=100
%% expect limit | length/2 | EndlessAnswers

%% ?- append(_, _, _).
%% with max_answers=100
%% expect limit | append/3 | EndlessAnswers

%% ?- repeat.
%% with max_answers=5000
%% expect limit | repeat/0 | RepeatedAnswers

% Integers too large to record.
squares(A) :- B is A * A, squares(B).
dwindle(0) :- !.
dwindle(A) :- B is A - 1, dwindle(B).

%% ?- squares(3).
%% expect timeout or memory | squares/1 | Rises 1: 3 9 81

%% ?- A is 1 << 60000, dwindle(A).
%% expect timeout | no report or hint MayEnd
