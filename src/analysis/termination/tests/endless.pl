% Programs on which some query of the mode never ends, each close to one that the prover can prove.
% A blank line ends each. `%?` gives a query, and `%>` something that the refusal says.

%? join(o,i,o)
%> recursive call of join(o, i, o)
join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).

% A list of one is dealt into a list of one.
%? halve_sort(i)
halve_sort([]).
halve_sort([X|T]) :- deal([X|T], A, B), halve_sort(A), halve_sort(B).
deal([], [], []).
deal([X|T], [X|A], B) :- deal(T, B, A).

% The spine is known, but not the elements.
%? board(i)
board(N) :- row(N, [Row|_]), cells(Row).
row(0, []).
row(s(N), [_|Row]) :- row(N, Row).
cells([]).
cells([_|Cells]) :- cells(Cells).

%? route(i,o)
road(ash, birch).
road(birch, cedar).
road(cedar, ash).
route(X, X).
route(X, Z) :- road(X, Y), route(Y, Z).

%? down(i)
down(0) :- !.
down(N) :- M is N - 1, down(M).

%? creep(i)
creep(N) :- N > 0, M is N / 2 + 0.25, creep(M).

%? start
start :- X is 10.0 ** 20, down(X).
down(N) :- N > 0, M is N - 1, down(M).

%? start
start :- up(0, inf).
up(I, N) :- I < N, J is I + 1, up(J, N).

%? start
start :- spin(random(3)).
spin(X) :- X >= 0, Y is X, X > Y, spin(X).
spin(X) :- X >= 0, spin(X).

% The term 1-1 is not the term 0.
%? start
start :- down(1).
down(0) :- !.
down(N) :- down(N - 1).

%? halve(i)
halve(N) :- N >= 0, M is N // 2, halve(M).

%? halve(i)
halve(N) :- N < 0, M is N div 2, halve(M).

%? double(i,i)
double(X, N) :- X < N, Y is X * 2, double(Y, N).

% A bound second argument gets past the cut.
%? drain(i,i)
drain([], 0) :- !.
drain(L, N) :- rest(L, R), drain(R, N).
rest([], []).
rest([_|R], R).

% So do two arguments that share a variable.
%? start
start :- pair(X, X).
pair(a, b) :- !.
pair(X, Y) :- pair(X, Y).

%? start
start :- same(X, Y), X = a, pair(Y).
same(X, Y) :- compare(_, X, Y), X = Y.
pair(b) :- !.
pair(X) :- pair(X).

% The cut in `test` hides its second clause.
%? spin(i)
spin(X) :- test(X), !.
spin(X) :- spin(X).
test(_) :- !, fail.
test(_).

% A cut in a called goal is local.
%? spin
spin :- call(!), fail.
spin :- spin.

%? spin
spin :- G = !, G, fail.
spin :- spin.

%? spin(o)
spin(X) :- X == a, !.
spin(X) :- spin(X).

%? spin(o)
spin(X) :- \+ \+ X = a, var(X), spin(X).

%? smallest(o)
smallest(N) :- natural(N), N = none, !.
natural(0).
natural(s(N)) :- natural(N).

%? smallest(o)
smallest(N) :- ( natural(N) *-> fail ; true ).
natural(0).
natural(s(N)) :- natural(N).

%? spin(o)
spin(X) :- catch(X > 0, _, true), spin(X).

%? spin
spin :- catch(missing, _, spin).

%? spin
spin :- assertz(fuel), fuel, spin.

%? spin
:- dynamic(stop/0).
stop.
spin :- retract(stop), fail.
spin :- stop, !.
spin :- spin.

%? spin
%> may add a rule
spin :- assertz((again :- again)), again.

%? run(i)
%> not known before the program runs
run(G) :- G.

%? lists(o)
%> length/2 may give answers for ever
lists(L) :- length(L, _).

%? numbers(o)
%> between/3 may give answers for ever
numbers(N) :- between(1, inf, N).

%? numbers(o)
numbers(N) :- between(1, infinite, N).

%? spin
%> repeat/0
spin :- repeat, fail.

%? start
start :- walk([a,b]).
walk(L) :- L = [_|T], setarg(2, L, L), walk(T), L = [_|U], walk(U).

%? all(o)
all(L) :- findall(N, natural(N), L).
natural(0).
natural(s(N)) :- natural(N).

%? start
start :- findall(X, (X = a ; true), [_, N]), natural(N).
natural(0).
natural(s(N)) :- natural(N).

%? spin
spin :- user:spin.

%? inside(o)
%> within this call of member(i, o) at `member(a, L)`
inside(L) :- member(a, L).

% Each call of a lambda has its own copy of Y.
%? start
start :- call([X]>>(X = Y), 0), natural(Y).
natural(0).
natural(s(N)) :- natural(N).

%? start
start :- Z = f(Y), call([X]>>(Z = f(b), pick(X, Y)), a).
pick(X, X) :- !.
pick(X, Y) :- pick(X, Y).

%? wrap(o)
wrap(X) :- deepen(true, X).
deepen(G, X) :- G, deepen((true, G), X).

%? spin
spin :- format("~@", [spin]).

%? longest(i,o)
longest(Tree, X) :- tips(Tree, Tips, []), last(Tips, X).
tips(tip(X), [X|Rest], Rest).
tips(bin(L, R), Tips, Rest) :- tips(L, Tips, _), tips(R, _, Rest).

% The first clause of `pick` is the first solution for one input only.
%? spin(i)
spin(X) :- pick(X), !.
pick(a).
pick(X) :- pick(X).

%? spin(i)
spin(N) :- N > 0, !.
spin(N) :- M is N - 1, M < 0, spin(M).

%? start
start :- pair(A, B), A = 0, natural(B).
pair(X, X).
pair(_, s(_)).
natural(0).
natural(s(N)) :- natural(N).

%? down(i)
down(X) :- float(X), X > 0, Y is X - 1, down(Y).
