% Loops that need an induction, and look-alikes that end. The line before each says which it is.

nat(0).
nat(s(X)) :- nat(X).
gt(s(_), 0).
gt(s(X), s(Y)) :- gt(X, Y).
le(0, _).
le(s(X), s(Y)) :- le(X, Y).
eq(0, 0).
eq(s(X), s(Y)) :- eq(X, Y).
add(X, 0, X).
add(X, s(Y), s(Z)) :- add(X, Y, Z).
shift(0, Y, Y).
shift(s(X), Y, Z) :- shift(X, s(Y), Z).
monus(X, 0, X).
monus(0, s(_), 0).
monus(s(X), s(Y), Z) :- monus(X, Y, Z).
mul(_, 0, 0).
mul(X, s(Y), Z) :- mul(X, Y, W), add(W, X, Z).
twice(0, 0).
twice(s(X), s(s(Y))) :- twice(X, Y).
half(0, 0).
half(s(0), 0).
half(s(s(X)), s(Y)) :- half(X, Y).
power(0, s(0)).
power(s(X), Z) :- power(X, Y), twice(Y, Z).
factorial(0, s(0)).
factorial(s(X), Z) :- factorial(X, Y), mul(s(X), Y, Z).
even(0).
even(s(X)) :- odd(X).
odd(s(X)) :- even(X).
larger(X, Y, X) :- gt(X, Y), !.
larger(_, Y, Y).

% Tests that give a truth value, as rewrite rules do.
above(s(_), 0, yes).
above(0, _, no).
above(s(X), s(Y), B) :- above(X, Y, B).
parity(0, yes).
parity(s(0), no).
parity(s(s(X)), B) :- parity(X, B).
both(yes, yes, yes).
both(yes, no, no).
both(no, _, no).

list([]).
list([_|T]) :- list(T).
nats([]).
nats([X|T]) :- nat(X), nats(T).
size([], 0).
size([_|T], s(N)) :- size(T, N).
join([], L, L).
join([X|T], L, [X|U]) :- join(T, L, U).
mirror([], []).
mirror([X|T], R) :- mirror(T, U), join(U, [X], R).
total([], 0).
total([X|T], S) :- total(T, R), add(R, X, S).
countdown(0, []).
countdown(s(X), [X|T]) :- countdown(X, T).
longer([_|_], []).
longer([_|T], [_|U]) :- longer(T, U).
tree(leaf).
tree(node(L, R)) :- tree(L), tree(R).

% Towers

%? census(i) loops
census(X) :- nat(X), census(s(X)).
%? chase(i,i) loops
chase(X, Y) :- gt(X, Y), chase(s(s(X)), s(Y)).
%? caught(i,i) ends
caught(X, Y) :- gt(X, Y), caught(s(X), s(s(Y))).
%? convoy(i,i,i) loops
convoy(X, Y, Z) :- gt(X, Y), gt(X, Z), convoy(s(s(X)), s(Y), s(s(Z))).
%? pairs(i) loops
pairs(X) :- even(X), pairs(s(s(X))).
%? triples(i) ends
triples(X) :- even(X), triples(s(s(s(X)))).
%? late(i) loops
late(X) :- gt(X, s(s(s(s(s(0)))))), nat(X), late(s(X)).
%? capped(i) ends
capped(X) :- twice(s(s(s(s(s(0))))), A), mul(A, A, B), gt(B, X), capped(s(X)).
%? drain(i,i) loops
drain(X, Y) :- empty(X, Y), drain(s(X), s(Y)).
empty(s(X), Y) :- empty(X, Y).
empty(X, s(Y)) :- empty(Y, X).
empty(0, 0).
%? relay(i) loops
relay(X) :- nat(X), baton(s(X)).
baton(X) :- gt(X, 0), relay(s(X)).
%? zigzag(i) loops
zigzag(X) :- zig(X), zigzag(f(g(X))).
zig(end).
zig(f(g(X))) :- zig(X).

% Sums, doubling and products

%? breed(i) loops
breed(X) :- gt(X, 0), twice(X, Y), breed(Y).
%? wither(i) ends
wither(X) :- gt(X, 0), half(X, Y), wither(Y).
%? pile(i,i) loops
pile(X, Y) :- gt(X, Y), add(X, Y, Z), pile(Z, s(Y)).
pile(X, Y) :- le(X, Y).
%? swing(i,i) loops
swing(X, Y) :- le(X, Y).
swing(X, Y) :- gt(X, Y), shift(X, Y, Z), swing(Z, X).
%? scale(i,i) loops
scale(X, Y) :- gt(X, Y), mul(s(s(0)), X, Z), scale(Z, s(Y)).
%? overtaken(i,i) ends
overtaken(X, Y) :- gt(Y, 0), gt(X, Y), add(X, s(s(s(s(s(s(s(s(0)))))))), U), twice(Y, V), overtaken(U, V).
%? product(i,i) loops
product(X, Y) :- gt(X, Y), mul(X, Y, Z), product(Z, s(Y)).
%? square(i) loops
square(X) :- gt(X, s(0)), mul(X, X, Y), square(Y).
%? undo(i) loops
undo(X) :- twice(X, Y), half(Y, Z), eq(X, Z), undo(s(X)).
%? redo(i) ends
redo(X) :- half(X, Y), twice(Y, Z), eq(X, Z), redo(s(X)).
%? commute(i,i) loops
commute(X, Y) :- mul(X, Y, A), mul(Y, X, B), eq(A, B), commute(s(X), s(Y)).
%? outgrow(i) loops
outgrow(X) :- power(X, Y), gt(Y, X), outgrow(s(X)).
%? arrange(i) loops
arrange(X) :- factorial(X, Y), le(X, Y), arrange(s(X)).
%? gap(i,i) loops
gap(X, Y) :- monus(X, Y, s(_)), gap(s(X), s(Y)).

% Truth values and signs

%? while(i,i,i) loops
while(yes, X, Y) :- above(X, Y, B), twice(X, Z), while(B, Z, s(Y)).
%? until(i,i,i) loops
until(no, X, Y) :- above(X, Y, B), until(B, s(X), s(s(Y))).
%? guard(i,i,i) loops
guard(yes, X, Y) :- above(X, Y, A), above(Y, 0, B), both(A, B, C), add(X, Y, Z), guard(C, Z, s(Y)).
%? hop(i) loops
hop(X) :- above(X, 0, yes), parity(X, B), hop(B, X).
hop(yes, s(X)) :- hop(X).
hop(no, X) :- hop(s(s(s(X)))).
%? limp(i) ends
limp(X) :- above(X, 0, yes), parity(X, B), limp(B, X).
limp(yes, s(s(s(X)))) :- limp(X).
limp(no, X) :- limp(s(X)).
%? drift(i,i) loops
drift(X, Y) :- positive(X), sum(X, Y, Z), sum(Y, pos(s(0)), W), drift(Z, W).
positive(pos(X)) :- gt(X, 0).
sum(pos(X), pos(Y), pos(Z)) :- add(X, Y, Z).
sum(neg(X), neg(Y), neg(Z)) :- add(X, Y, Z).
sum(pos(X), neg(Y), pos(Z)) :- gt(X, Y), monus(X, Y, Z).
sum(neg(X), pos(Y), neg(Z)) :- gt(X, Y), monus(X, Y, Z).

% Lists and trees

%? stack(i) loops
stack(L) :- list(L), stack([a|L]).
%? ledger(i,i) loops
ledger(X, L) :- nats(L), ledger(s(X), [X|L]).
%? echo(i) loops
echo(L) :- longer(L, []), join(L, L, M), echo(M).
%? flip(i) loops
flip(L) :- mirror([a, b|L], M), flip(M).
%? shed(i) ends
shed([_|L]) :- mirror(L, M), shed(M).
%? tally(i) loops
tally(L) :- size(L, N), size([a|L], M), eq(s(N), M), tally([a|L]).
%? stairs(i) loops
stairs(X) :- countdown(X, L), size(L, N), le(X, N), total(L, _), stairs(s(X)).
%? race(i,i) loops in the library
race(L, M) :- longer(L, M), append(L, [x, y], N), race(N, [z|M]).
%? lapped(i,i) ends
lapped(L, M) :- longer(L, M), append(L, [x], N), lapped(N, [y, z|M]).
%? forest(i) loops
forest(T) :- tree(T), forest(node(T, T)).
%? graft(i,i) loops
graft(T, U) :- tree(U), graft(U, node(U, T)).
%? odometer(i) loops
odometer(L) :- carry(L, M), odometer(M).
carry([], [1]).
carry([0|T], [1|T]).
carry([1|T], [0|U]) :- carry(T, U).
%? overflow(i) ends
overflow(L) :- wrap(L, M), overflow(M).
wrap([0|T], [1|T]).
wrap([1|T], [0|U]) :- wrap(T, U).
%? parse(i) loops in the library
parse(L) :- phrase(words, L), parse([word|L]).
words --> [].
words --> [word], words.
%? tape(i,o) loops
tape(X, [X|T]) :- nat(X), tape(s(X), T).

% Cuts, negations, answers and errors

%? commit(i,i) loops
commit(X, Y) :- le(X, Y), !.
commit(X, Y) :- commit(s(s(X)), s(Y)).
%? stopped(i,i) ends
stopped(X, Y) :- nat(X), nat(Y), stop(X, Y).
stop(X, Y) :- le(X, Y), !.
stop(X, Y) :- stop(s(X), s(s(Y))).
%? deny(i) loops
deny(X) :- nat(X), \+ odd(X), deny(s(s(X))).
%? branch(i) loops
branch(X) :- nat(X), ( even(X) -> branch(s(s(s(X)))) ; X = s(Y), branch(Y) ).
%? peak(i,i) loops
peak(X, Y) :- larger(X, Y, Z), le(Y, Z), peak(Y, s(Z)).
%? chatter(i,o) loops
chatter(X, X).
chatter(X, Y) :- nat(X), chatter(s(X), Y).
%? first(i) ends
first(X) :- chatter(X, Y), nat(Y), !.
%? picky(i) ends
picky(X) :- chatter(X, Y), mul(s(s(s(s(s(s(0)))))), s(s(s(s(s(s(0)))))), A), twice(A, B), gt(Y, B), !.
%? thrown(i) ends
thrown(X) :- nat(X), ( power(s(s(s(s(s(s(0)))))), Y), gt(X, Y) -> throw(enough) ; thrown(s(X)) ).

% Integers

%? lead(i,i) loops
lead(X, Y) :- X > Y, Y > 0, U is X + Y, V is Y + 1, lead(U, V).
%? trail(i,i) ends
trail(X, Y) :- X > Y, Y > 0, U is X + 5000, V is 2 * Y, trail(U, V).
%? spiral(i) loops
spiral(X) :- X > 1, ( X mod 2 =:= 0 -> Y is X * X + 1 ; Y is X - 1 ), spiral(Y).
%? measure(i) loops in the library
measure(L) :- length(L, N), N > 1, measure([N|L]).
%? full(i) ends
full(L) :- length(L, N), N < 5000, full([N|L]).
%? divide(i) ends
divide(X) :- X >= 0, X =< 5000, Y is X + 1, _ is 1 // (5000 - X), divide(Y).
