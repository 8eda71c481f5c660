% Programs that the prover must prove terminating. A blank line ends each.
% `%?` gives a query, and `%>` something that its explanation says.

%? sort_list(i,o)
%> the length of argument 1 falls at each call, because divide(_, B, C, D) succeeds only with length(B) = length(C) + length(D)
sort_list([], []).
sort_list([P|Xs], S) :- divide(P, Xs, L, G), sort_list(L, A), sort_list(G, B), join(A, [P|B], S).
divide(_, [], [], []).
divide(P, [X|Xs], [X|L], G) :- X @< P, divide(P, Xs, L, G).
divide(P, [X|Xs], L, [X|G]) :- X @>= P, divide(P, Xs, L, G).
join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).

%? halve_sort(i,o)
halve_sort([], []).
halve_sort([X], [X]).
halve_sort([X,Y|T], S) :- deal([X,Y|T], A, B), halve_sort(A, C), halve_sort(B, D), S = C-D.
deal([], [], []).
deal([X|T], [X|A], B) :- deal(T, B, A).

%? grow(i,i,o)
%> the size of argument 1, or else the size of argument 2,
grow(z, N, n(N)).
grow(n(M), z, R) :- grow(M, n(z), R).
grow(n(M), n(N), R) :- grow(n(M), N, Q), grow(M, Q, R).

%? seats(i,o)
%> length
seats(N, Pair) :- row(N, Row), neighbours(Row, Pair).
row(0, []).
row(s(N), [_|Row]) :- row(N, Row).
neighbours([A,B|_], A-B).
neighbours([_|Row], Pair) :- neighbours(Row, Pair).

%? board(i)
board(N) :- row(N, Rows), fill(Rows, N), visit(Rows).
row(0, []).
row(s(N), [_|Row]) :- row(N, Row).
fill([], _).
fill([Row|Rows], N) :- row(N, Row), fill(Rows, N).
visit([]).
visit([Row|Rows]) :- cells(Row), visit(Rows).
cells([]).
cells([_|Cells]) :- cells(Cells).

%? mirrored(i,o)
%> spine
mirrored(N, M) :- full(N, T), mirror(T, M).
full(0, leaf).
full(s(N), fork(L, _, R)) :- full(N, L), full(N, R).
mirror(leaf, leaf).
mirror(fork(L, X, R), fork(MR, X, ML)) :- mirror(L, ML), mirror(R, MR).

%? leaves(i,o)
leaves(T, L) :- collect(T, L-[]).
collect(tip(X), [X|T]-T).
collect(bin(A, B), H-T) :- collect(A, H-M), collect(B, M-T).

%? tidy(i,o)
%> twice
tidy(E, N) :- turn(E, F), tidy(F, N).
tidy(E, E).
turn((A+B)+C, A+(B+C)).
turn(A+B, A+C) :- turn(B, C).

%? cook(i)
%> count[
cook(E) :- step(E, F), cook(F).
step(raw(X), chopped(chopped(X))).
step(chopped(X), done(done(done(X)))).
step(done(X), done(Y)) :- step(X, Y).

%? quotient(i,i,o)
quotient(X, s(Y), Q) :- at_least(X, s(Y), B), choose(B, X, s(Y), Q).
choose(no, _, _, 0).
choose(yes, X, Y, s(Q)) :- take(X, Y, Z), quotient(Z, Y, Q).
at_least(_, 0, yes).
at_least(0, s(_), no).
at_least(s(X), s(Y), B) :- at_least(X, Y, B).
take(X, 0, X).
take(s(X), s(Y), Z) :- take(X, Y, Z).

%? chunks(i,i,i,o)
chunks(0, s(_), s(_), 0).
chunks(s(X), s(Y), Z, Q) :- chunks(X, Y, Z, Q).
chunks(X, 0, s(Z), s(Q)) :- chunks(X, s(Z), s(Z), Q).

%? back(i,o)
back([], []).
back([X|Xs], [L|R]) :- final(X, Xs, L), others(X, Xs, R).
final(X, [], X).
final(_, [Y|Ys], L) :- final(Y, Ys, L).
others(_, [], []).
others(X, [Y|Ys], R) :- others(Y, Ys, A), back(A, B), back([X|B], R).

%? span(i,i,o)
span(0, 0, [0]).
span(0, s(Y), [0|L]) :- span(s(0), s(Y), L).
span(s(_), 0, []).
span(s(X), s(Y), L) :- span(X, Y, K), bump(K, L).
bump([], []).
bump([X|K], [s(X)|L]) :- bump(K, L).

%? upto(i,i,o)
upto(X, Y, []) :- below(Y, X).
upto(X, Y, [X|L]) :- below(X, s(Y)), upto(s(X), Y, L).
below(0, s(_)).
below(s(X), s(Y)) :- below(X, Y).

%? route(o,i)
road(ash, birch).
road(birch, cedar).
road(ash, dale).
road(dale, cedar).
road(cedar, elm).
route(X, X).
route(X, Z) :- road(Y, Z), route(X, Y).

%? elder(o,o)
%> parent(A, B) succeeds only with position(A) > position(B)
parent(ada, ben).
parent(ben, cy).
parent(ben, di).
parent(cy, ed).
parent(di, flo).
parent(flo, gus).
parent(gus, hal).
parent(hal, ivy).
parent(ivy, jo).
parent(jo, kit).
parent(kit, lou).
parent(lou, max).
parent(max, ned).
parent(ned, oz).
parent(oz, pat).
elder(X, Y) :- parent(X, Y).
elder(X, Z) :- parent(X, Y), elder(Y, Z).

%? laps(i)
laps([]).
laps([X|Xs]) :- count(Xs, N), blanks(N, Ys), X = lap, laps(Ys).
count([], 0).
count([_|Xs], N) :- count(Xs, M), N is M + 1.
blanks(0, []).
blanks(N, [lap|Xs]) :- N > 0, M is N - 1, blanks(M, Xs).

%? swap(i,i)
swap([], [X|Xs]) :- swap([X|Xs], Xs).
swap([_|Xs], Ys) :- swap(Ys, Xs).

%? sum(i,o)
sum(Tokens, Rest) :- product(Tokens, Rest).
sum(Tokens, Rest) :- product(Tokens, [+|More]), sum(More, Rest).
product([x|Rest], Rest).
product([open|More], Rest) :- sum(More, [close|Rest]).

%? sentence(i)
sentence(Words) :- phrase(clause, Words).
clause --> noun, [sees], noun.
noun --> [cat].
noun --> [dog, that], clause.

%? countdown(i)
%> the value of argument 1
%> assumes that arithmetic finds integers
countdown(0).
countdown(N) :- N > 0, M is N - 1, countdown(M).

%? mean(o)
mean(M) :- total(1, 0.0, T), M is T / 1000000000000.
total(I, T, T) :- I > 1000000000000, !.
total(I, S, T) :- R is S + 1 / I, J is I + 1, total(J, R, T).

%? steps(o)
steps(F) :- product(10, F).
product(0, 1) :- !.
product(N, F) :- M is N - 1, product(M, G), F is N * G.

%? euclid(i,i,o)
euclid(A, B, G) :- ( B =:= 0 -> G = A ; C is A mod B, euclid(B, C, G) ).

%? bisect(i,i,o)
bisect(Low, High, Low) :- Low >= High, !.
bisect(Low, High, X) :- Middle is (Low + High) div 2, ( bisect(Low, Middle, X) ; Next is Middle + 1, bisect(Next, High, X) ).

%? digits(i,o)
digits(N, [N]) :- N < 10, !.
digits(N, [D|Ds]) :- D is N mod 10, M is N // 10, digits(M, Ds).

%? nested(i,o)
nested(N, M) :- N > 100, M is N - 10.
nested(N, M) :- N =< 100, A is N + 11, nested(A, B), nested(B, M).

%? meet(i,i)
%> as the case may be
meet(X, Y) :- X < Y, Z is X + 1, meet(Z, Y).
meet(X, Y) :- X > Y, Z is Y + 1, meet(X, Z).

%? drain(i,o)
drain([], 0) :- !.
drain(L, s(N)) :- rest(L, R), drain(R, N).
rest([], []).
rest([_|R], R).

%? drain(i)
drain(L) :- \+ L = [], rest(L, R), drain(R).
rest([], []).
rest([_|R], R).

%? drain(i)
drain(L) :- unless(blank(L)), rest(L, R), drain(R).
unless(G) :- G, !, fail.
unless(_).
blank([]).
rest([], []).
rest([_|R], R).

%? smallest(o)
smallest(N) :- natural(N), !.
natural(0).
natural(s(N)) :- natural(N).

%? twice(i,o)
twice(Xs, Ys) :- each(Xs, add(s(0)), Ys).
each([], _, []).
each([X|Xs], G, [Y|Ys]) :- call(G, X, Y), each(Xs, G, Ys).
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

%? report(i)
report(L) :- findall(X-_, pick(X, L), Pairs), forall(pick(P, Pairs), catch(write(P), _, true)).
pick(X, [X|_]).
pick(X, [_|L]) :- pick(X, L).

%? depth(i,o)
depth(T, 0) :- atomic(T).
depth(T, s(D)) :- compound(T), arg(_, T, A), depth(A, D).

%? squares(i,o)
squares(N, L) :- findall(S, (between(1, N, I), S is I * I), Raw), sort(Raw, L), length(L, _).

%? cached(i,o)
:- dynamic(seen/2).
cached(X, Y) :- seen(X, Y), !.
cached(s(X), s(Y)) :- cached(X, Y), assertz(seen(s(X), s(Y))).

%? lost(i)
%> missing/1
lost(X) :- missing(X), lost(X).

%? knot(o)
%> occurs check
knot(X) :- X = f(X), knot(X).

%? down(o)
%> `M is N - 1` on line 3
down(N) :- M is N - 1, down(M).

%? arrange(i,o)
%> because select(_, B, C) succeeds only with length(B) = length(C) + 1
%> the library predicates that are called end
arrange([], []).
arrange(L, [X|Xs]) :- select(X, L, Rest), arrange(Rest, Xs).

%? queens(i,o)
queens(N, Qs) :- numlist(1, N, Rows), permutation(Rows, Qs), safe(Qs).
safe([]).
safe([Q|Qs]) :- forall(nth1(I, Qs, R), abs(Q - R) =\= I), safe(Qs).

%? quick(i,o)
quick([], []).
quick([P|Xs], S) :- partition([X]>>(X @< P), Xs, L, G), quick(L, A), quick(G, B), append([A, [P], B], S).

%? total(i,o)
total(leaf(N), N).
total(node(Children), T) :- maplist(total, Children, Ts), foldl([X, A, B]>>(B is A + X), Ts, 0, T).

%? walk(i,i)
walk(_, []).
walk(X, Open) :- memberchk(X, Open), selectchk(Y, Open, Left), reverse(Left, Back), walk(Y, Back).

%? grid(i,o)
grid(N, Columns) :- length(Rows, N), maplist(blank(N), Rows), maplist(last, Rows, Columns).
blank(N, Row) :- length(Row, N).

%? longest(i,o)
longest(Tree, X) :- tips(Tree, Tips, []), flatten(Tips, Flat), last(Flat, X).
tips(tip(X), [X|Rest], Rest).
tips(bin(L, R), Tips, Rest) :- tips(L, Tips, Middle), tips(R, Middle, Rest).

%? down(i)
down(N) :- succ(M, N), down(M).

% Only the first input can be an expression that is zero and does not match 0.
%? digits(i,o)
digits(0, []) :- !.
digits(N, [D|Ds]) :- D is N mod 10, M is N // 10, digits(M, Ds).

%? words(i)
words(Text) :- split_string(Text, " ", "", Words), each(Words).
each([]).
each([_|Words]) :- each(Words).
