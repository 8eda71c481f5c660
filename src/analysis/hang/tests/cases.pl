% A case hangs, is endless, or ends: by failure, a cut or an error, or for all that can be known.
% In Goal --> Goals, the goals wait for the goal.

% Counters.
fact(0, 1).
fact(N, F) :- M is N - 1, fact(M, G), F is N * G.
%% hangs fact(-1, F)
%% hangs fact(2.5, F)
%% endless fact(3, F)
floor(-4000000) :- !.
floor(N) :- M is N - 1, floor(M).
%% hangs floor(-4000001)
%% ends floor(0)
stride(N, _, N) :- !.
stride(I, Step, N) :- J is I + Step, stride(J, Step, N).
%% hangs stride(1, 2, 1000000)
%% ends stride(1, 2, 1000001)
%% ends stride(1, foo, 5)
race(A, B, _) :- A >= B, !.
race(A, B, Step) :- C is A + Step, D is B + 2, race(C, D, Step).
%% hangs race(0, 1000000, 2)
%% ends race(0, 1000000, 3)
divides(N, D) :- N mod D =:= 0, !.
divides(N, D) :- E is D + 1, divides(N, E).
%% hangs divides(1000003, 1000004)
%% ends divides(1000003, 2)
inverse(N) :- _ is 1 // N, M is N + 1, inverse(M).
%% hangs inverse(1)
%% ends inverse(-1000000)
scale(X, Factor, Step) :- Y is X * Factor + Step, scale(Y, Factor, Step).
%% hangs scale(1, 3, 1)
%% hangs scale(1.0, 1, 0.1)
%% ends scale(1.0, 1.0002, 0)
%% ends scale(1.0, 1, 1.0e300)
root(N) :- _ is sqrt(N), M is N * 2, root(M).
%% ends root(1)
hailstones(1) :- !.
hailstones(N) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), hailstones(M).
%% ends hailstones(837799)
lazy(N) :- N > 0, lazy(N + 1).
%% hangs lazy(1)
lazier(N) :- N > 0, lazier(N - 1).
%% ends lazier(1000000)
gamble(N) :- X is random(1000000), X > 0, M is N + 1, gamble(M).
%% ends gamble(0)

% Terms that grow.
grow(List) :- append(List, [x], Longer), grow(Longer).
%% hangs grow([])
%% ends grow([a|b])
fill(List) :- length(List, N), N >= 4000, !.
fill(List) :- fill([x|List]).
%% ends fill([])
wander(Goal, Goal, _) :- !.
wander(N, Goal, Seen) :- M is N + 1, \+ member(M, Seen), wander(M, Goal, [M|Seen]).
%% hangs wander(0, -1, [0])
%% ends wander(0, -1, [0, 1000000])
edge(a, b). edge(b, c). edge(c, a). edge(c, d).
path(X, X, [X]).
path(X, Y, [X|Path]) :- edge(X, Z), path(Z, Y, Path).
%% hangs path(a, e, _)
%% endless path(a, a, _)
%% ends path(d, a, _)
twice(X, X, Seen) :- twice(X, f(X), Seen).
%% ends twice(a, a, [])
knot(X) :- X = f(X), !.
knot(X) :- knot(X).
%% ends knot(_)

% Generators.
nat(0).
nat(s(X)) :- nat(X).
count(0).
count(N) :- count(M), N is M + 1.
%% endless nat(X)
%% hangs nat(X) --> X = a
%% ends nat(X) --> X = s(s(s(_))), !
%% hangs count(X) --> X < 0
%% hangs count(X) --> Y is 2 * X, Y mod 2 =:= 1
%% endless count(X) --> X * X > 9000000000000
%% ends count(X) --> _ is 1 // (X - 1000000), fail
%% ends count(X) --> X > 1000000, throw(found)
%% ends count(X) --> ( X > 1000000, ! ; fail )
%% hangs count(X) --> call((X >= 0, !)), fail
%% hangs append(_, [a, b], List) --> List = [_]
%% hangs append(X, Y, Z) --> Z = [a] --> X = [_, _|_]
%% endless append(X, Y, Z) --> Y = Z
%% endless append([a|X], Y, Z) --> Y = Z
%% ends append(X, _, _) --> X = [First|_], First > 0
%% hangs length(List, N) --> N < 0
%% hangs between(13, inf, X) --> 12 // X * X =:= 12
%% hangs findall(X, nat(X), _)
%% hangs \+ (nat(X), X == a)
%% ends \+ (count(X), X =:= 1000000)
%% ends limit(1000000, nat(_))
%% ends call_with_inference_limit(fact(-1, _), 1000000, _)
%% ends freeze(X, fail), nat(s(s(X)))
both_ways(a, b).
both_ways(X, Y) :- both_ways(Y, X).
%% endless both_ways(a, X)
%% hangs both_ways(a, X) --> X == c
call_later(Goal) :- Goal = !, Goal, fail.
call_later(_).
%% ends call_later(_) --> true
%% hangs call_later(_), fact(-1, _)

% Output and outside state.
ticker(N) :- write(N), format("~w~n", [N]), M is N + 1, ticker(M).
%% endless ticker(0)
misprint(N) :- format("~a~n", [f(N)]), M is N + 1, misprint(M).
%% ends misprint(0)
:- dynamic(job/1).
job(a). job(b).
:- dynamic(tally/1).
tally(0).
requeue :- retract(job(Job)), !, assertz(job(Job)), requeue.
%% hangs requeue
drain :- retract(job(_)), !, drain.
%% ends drain
bump(N) :- retract(tally(Old)), N is Old + 1, assertz(tally(N)).
%% hangs repeat --> bump(N), N < 0
%% ends repeat --> bump(N), N > 1000000, !
%% endless repeat --> bump(N), N > 1000000
%% hangs repeat --> flag(turns, N, N + 2), N =:= 7, !
%% ends repeat --> flag(turns, N, N + 2), N =:= 7000000, !
%% ends count(_) --> bump(N), N > 1000000, !
%% ends repeat --> read(X), X == end, !
until_tally :- tally(1000000), !.
until_tally :- bump(_), until_tally.
%% ends until_tally
