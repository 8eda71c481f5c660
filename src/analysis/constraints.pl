% Each `%? Mode Verdict` is what analyze says of the clauses above it.
:- use_module(library(clpfd)).

fact(0, 1).
fact(N, F) :- N #> 0, M #= N - 1, F #= N * G, fact(M, G).
%? fact(i,o) terminating
%? fact(i,i) terminating
%? fact(o,i) unknown

unguarded(0, 1).
unguarded(N, F) :- M #= N - 1, unguarded(M, G), F #= N * G.
%? unguarded(i,o) non-terminating

early(0, 1).
early(N, F) :- M #= N - 1, F #= N * G, early(M, G).
%? early(i,o) predicted-non-terminating

% An equation is solved for its one unknown.
height([], 0).
height([_|Below], Cm) :- Cm #= Rest + 30, height(Below, Rest).
%? height(i,o) terminating
%? height(o,i) non-terminating
stack([], 0).
stack([_|Below], Cm) :- Cm #= Rest + 30, Rest #>= 0, stack(Below, Rest).
%? stack(o,i) terminating

up(I, N) :- ( I #>= N -> true ; J #= I + 1, up(J, N) ).
%? up(i,i) terminating
halve(N) :- N #> 1, M #= N // 2, halve(M).
%? halve(i) terminating
gcd(A, 0, A).
gcd(A, B, G) :- B #> 0, R #= A mod B, gcd(B, R, G).
%? gcd(i,i,o) terminating
within(N) :- N in 0..100, M #= N + 1, within(M).
%? within(i) terminating
past(N) :- N #\= 0, M #= N - 2, past(M).
%? past(i) non-terminating

% Only a domain would end it.
lower(X) :- X #> 0, Y #= X - 1, lower(Y).
%? lower(i) terminating
%? lower(o) unknown

% Where is/2 raises an error, a constraint fails.
void(N) :- ( N // 0 #> 0 -> true ; N // 0 #=< 0 -> true ; void(N) ).
%? void(i) not terminating
skip(N) :- _ #= 1 // N, !.
skip(N) :- skip(N).
%? skip(i) not terminating
% And it refuses a float, which is/2 takes.
drift(N) :- M #= N + 0.5, drift(M).
%? drift(i) not non-terminating
thirds(N) :- M #= N / 3, thirds(M).
%? thirds(7) not non-terminating

queens(N, Qs) :- length(Qs, N), Qs ins 1..N, all_distinct(Qs), safe(Qs), labeling([ff], Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- abs(Q - R) #\= D, E #= D + 1, apart(Rs, Q, E).
%? queens(i,o) terminating
%? queens(o,o) not terminating
rising(Xs) :- Xs = [_, _, _], Xs ins 0..9, chain(Xs, #<), label(Xs), Xs = [X|_], fact(X, _).
%? rising(o) terminating

absent(_, []).
absent(X, [Y|Ys]) :- dif(X, Y), absent(X, Ys).
%? absent(o,i) terminating
%? absent(i,o) not terminating
edge(a, b). edge(b, c). edge(c, a).
walk(X, X, _).
walk(X, Z, Seen) :- edge(X, Y), absent(Y, Seen), walk(Y, Z, [Y|Seen]).
%? walk(a,o,[a]) terminating
tour(X, X, _).
tour(X, Z, Seen) :- absent(Y, Seen), edge(X, Y), tour(Y, Z, [Y|Seen]).
%? tour(a,o,[a]) not non-terminating
swap(X, Y) :- dif(X, Y), swap(Y, X).
%? swap(i,i) non-terminating
blocked(X) :- dif(X, a), X = a, blocked(X).
%? blocked(o) terminating
% The binding that would reach the cut fails.
uncut :- dif(X, a), commit(X).
commit(X) :- X = a, !.
commit(X) :- commit(X).
%? uncut not terminating
outside :- X in 1..3, ( X = 5 -> true ; outside ).
%? outside unknown

% A woken goal may loop, or end a loop.
spin :- spin.
wakes :- freeze(X, spin), X = 1.
%? wakes unknown
burn([_|T]) :- burn(T).
fuse :- freeze(L, fail), burn(L).
%? fuse unknown
hooked :- put_attr(L, user, 1), burn(L).
attr_unify_hook(_, _) :- fail.
%? hooked unknown
