% Loops with constraints, and what only looks like one.
:- use_module(library(clpfd)).

% A constraint that is posted again adds nothing.
again(X) :- dif(X, a), dif(X, b), again(X).
%% ?- again(X).
%% expect loop | proved | again/1 | hint NoBaseCase
ordered(X, Y) :- X #< Y, ordered(X, Y).
%% ?- ordered(X, Y).
%% expect loop | proved | ordered/2

% Left recursion under a domain, and under a goal that waits.
even(X) :- even(X), X mod 2 #= 0.
even(2).
digit(X) :- X in 1..9, even(X).
%% ?- digit(X).
%% expect loop | proved | even/1
%% ?- freeze(X, X > 1), even(X).
%% expect loop | proved | even/1

% Each round leaves a dif/2 that no later one can reach.
wall(a, b).
wall(b, c).
hears(A, B) :- dif(A, B), wall(A, B).
hears(A, B) :- dif(A, B), hears(A, Between), wall(Between, B).
%% ?- hears(A, B).
%% expect loop | proved | count 3 | hint OnlyConstraints

% The same goal with other constraints is no repeat.
narrow(X) :- integer(X), !.
narrow(X) :- fd_inf(X, Least), X #> Least, narrow(X).
narrowed(X) :- X in 1..40, narrow(X).
%% ?- narrowed(X).
%% expect exhausted | answers narrowed(40)
%% ?- narrowed(X).
%% with check=identical,variant,rule,equality,subsumption on_loop=prune
%% expect complete | answers narrowed(40)
%% ?- narrowed(X).
%% with check=instance,general,unify,size,expanded,lp on_loop=prune
%% expect complete | answers narrowed(40)
exclude(X) :- member(Y, [a, b, c]), \+ X \= Y, !, dif(X, Y), exclude(X).
%% ?- exclude(X).
%% expect exhausted | count 0
lower(X) :- X #> 0, Y #= X - 1, lower(Y).
lowered(Most) :- X in 0..Most, lower(X).
%% ?- lowered(30).
%% expect exhausted | count 0
count(X) :- get_attr(X, user, N), N > 0, M is N - 1, put_attr(X, user, M), count(X).
%% ?- put_attr(X, user, 30), count(X).
%% expect exhausted | count 0

% Goals that wait are run as often as they were posted.
stacked(X, L) :- freeze(X, grow(L)), ( \+ \+ ( X = 1, L = [_, _, _, _|Tail], nonvar(Tail) ) -> true ; stacked(X, L) ).
grow(L) :- ( var(L) -> L = [_|_] ; L = [_|T], grow(T) ).
%% ?- stacked(X, L).
%% expect exhausted | count 1
fuse(L) :- L = [_|T], freeze(T, (T = [_|U], freeze(U, fail))).
burn([_|T]) :- burn(T).
%% ?- fuse(L), burn(L).
%% expect exhausted | count 0

% What can see a repeated or a distant constraint stands in the way of the proof.
crowded(X, Y) :- X #< Y, fd_degree(X, Degree), Degree < 9, crowded(X, Y).
%% ?- crowded(X, Y).
%% expect exhausted | count 0
distant(X) :- dif(X, _), copy_term(X, _, Goals), length(Goals, N), N < 9, distant(X).
%% ?- distant(X).
%% expect exhausted | count 0
% The woken goal reaches Y.
linked(X, Y) :- dif(X, Y), ( \+ X = 1 -> true ; freeze(Z, true), freeze(X, Y = 1), linked(X, Z) ).
%% ?- linked(X, Y).
%% expect exhausted | count 1

% On integers the prover reads constraints as arithmetic.
fact(0, 1).
fact(N, F) :- M #= N - 1, fact(M, G), F #= N * G.
%% ?- fact(3, F).
%% expect timeout | fact/2
%% proved NoExit | count 1 | hint BothApply
height([], 0).
height([_|Below], Cm) :- Cm #= Rest + 30, height(Below, Rest).
%% ?- height(L, 50).
%% expect timeout | height/2
%% proved NoExit | count 0 | hint AddBound
size([], 0).
size([_|T], N) :- size(T, M), N #= M + 1.
%% ?- size(L, 3).
%% expect timeout | size/2 | hint PostEarlier
%% proved Rejected | count 1 | hint PostEarlier
% Far away it fails, where is/2 would raise an error or go on with a float.
inverse(N) :- _ #= 1 // N, M #= N + 1, inverse(M).
%% ?- inverse(-30000).
%% with budget=10
%% expect exhausted
exact(N) :- _ #= N / (N // 30000 * N + 1), M #= N + 1, exact(M).
%% ?- exact(1).
%% with budget=10
%% expect exhausted

% Constraints that are left waiting give a suspicion.
early(0, 1).
early(N, F) :- M #= N - 1, F #= N * G, early(M, G).
%% ?- early(-1, F).
%% expect timeout | suspected | early/2 | hint AddBound
%% ?- lower(X).
%% with budget=10
%% expect timeout | suspected | lower/1 | hint GiveDomain

% A labeling is a long search.
digits(Ds) :- length(Ds, 12), Ds ins 0..9, label(Ds).
nines(Ds) :- digits(Ds), sum(Ds, #=, 108).
%% ?- nines(Ds).
%% expect timeout | label/1 | Labels | hint PostBeforeLabeling
falling(Ds) :- Ds = [A, B|_], digits(Ds), A > B.
%% ?- falling(Ds).
%% expect timeout | label/1 | hint PostBeforeLabeling
holes(Ps, N) :- length(Ps, 16), Ps ins 1..15, all_different(Ps), label(Ps), N #> 0.
%% ?- holes(Ps, N).
%% expect timeout | label/1 | hint PruneSooner
