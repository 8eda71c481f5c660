:- \+ current_op(_, _, #=), use_module(library(clpz)), current_op(700, xfx, #=).
leaves(Term, Expected) :- copy_term(Term, Copy, Goals), ( Copy-Goals =@= Expected -> true ; throw(found(Copy-Goals)) ).
has(X, Domain) :- fd_dom(X, Found), ( Found == Domain -> true ; throw(found(Found)) ).

% Propagation, and what is left of it.
:- X #= Y + 2, Y = 1, X == 3, 3 #= Z + 2, Z == 1, A #= B, A == B, C + D #= E, D = 0, C == E.
:- X * X #= 144, leaves(X, A-[A in -12\/12]), Y ^ 3 #= -27, Y == -3, 2 ^ Z #= 1024, Z == 10, 10 // W #= 3, W == 3.
:- X + Y #= 7, X in 1..5, leaves(X-Y, (A-B)-[A in 1..5, A+B #= 7, B in 2..6]).
:- X in 1\/3\/7, Y #= 10 - X, has(Y, 3\/7\/9), Y #= abs(Z), has(Z, -9\/ -7\/ -3\/3\/7\/9), Z #> 3, has(X, 1\/3).
:- X * Y #= 12, has(X, -12.. -1\/1..12), X #> 4, has(Y, 1..2), Z mod 3 #= 1, Z in 0..20, has(Z, 1..19).
:- X #< Y, leaves(X, A-[A #< _]), fails(X = Y), P + Q #= R, P = R, Q == 0, fails(2 * _ + 4 * _ #= 7).
:- [X, Y] ins 1..4, X #\= Y, abs(Y - X) #\= 1, X + 3 #\= Y, copy_term(X-Y, _, Goals), length(Goals, 6), X = 1, Y == 3.
:- X in 1\/5, Y #= 2 * X, has(Y, 2\/10), Z in 3..4\/12..13, Z #= 3 * W, has(W, 1\/4).
:- X #= 3 #\/ X #= 5, has(X, 3\/5), Y #= Z #<==> B, Y = Z, B == 1, W // 0 #= W #<==> C, C == 0, #\ V in 1..3, has(V, inf..0\/4..sup).
:- [X, Y] ins 1..2, all_distinct([X, Y, Z]), has(Z, inf..0\/3..sup), global_cardinality([X, Y, W], [1-1, 2-1, 3-_]), W == 3.
:- element(I, [1, 5, 3], V), V #> 1, has(I, 2..3), tuples_in([[V, W]], [[1, 2], [3, 4], [5, 9]]), has(W, 4\/9).
:- zcompare(Order, X, 0), X #> 0, Order == (>), zcompare(Other, Y, 3), Other = (=), Y == 3, only(O, zcompare(O, 1, 2), <).
:- ?(X) #= #Y + 1, Y = 2, X == 3, gives(T, #<(X, 4, T), [true]), gives(T-Z, ( Z in 1..2, #=(Z, 1, T) ), [false-2, true-1]).

% It ends, and huge domains cost nothing.
:- X #> Y, Y #> X, X #> 0, fails(X = 1000), A #> B * B, B #> A * A, A #> 1, fails(( [P, Q] ins 0..300000, P #> Q, Q #> P )).
:- X in 1..1000000000000000000000000000000, X #\= 10 ^ 20, fd_size(X, 999999999999999999999999999999), X #> 10 ^ 30 - 2, aggregate_all(count, indomain(X), 2).
:- High is 10 ^ 30, [X, Y] ins 1..High, catch(call_with_time_limit(0.05, ( X #> Y, Y #> X )), time_limit_exceeded, true).
:- numlist(1, 30000, Ns), foldl([N, S, S + N]>>true, Ns, X, Sum), Sum #= 450015001, X == 1.

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).
:- gives(N, factorial(N, 120), [5]), fails(factorial(_, 100)), gives(F, factorial(21, F), [51090942171709440000]).

% Compiled comparisons mean what called ones do.
quotient(X, Y, Z) :- Q #= X // Y, Z = Q.
successor(X, Y) :- Y #= X + 1.
sign(X, Sign) :- ( X #> 0 -> Sign = plus ; \+ X #= 0 -> Sign = minus ; Sign = zero ).
waking(X, Seen) :- X #> 1, ( var(Seen) -> Seen = late ; true ).
marked(X, Z) :- #X #> 0, #Y #= #X + 1, #Z #= ?(Y).
:- marked(1, 2), marked(X, 5), X == 4, dif(Z, 2), fails(marked(1, Z)), raises(marked(1, 1 + 1), type_error(integer, 1 + 1)).
:- fails(quotient(1, 0, _)), quotient(7, 2, 3), quotient(X, 2, 3), has(X, 6..7), successor(1 + 1, 2 + 1), successor(Y, 3), Y == 2.
:- raises(successor(1.0, _), domain_error(clpfd_expression, 1.0)), raises(successor(1, a), domain_error(clpfd_expression, a)).
:- maplist(sign, [2, -2, 0, 1 - 1, X], [plus, minus, zero, zero, plus]), has(X, 1..sup), Y #< 0, sign(Y, minus).
:- X in 1..2, freeze(X, Seen = woken), waking(X, Seen), Seen == woken.

% The order of solutions.
pairs(Options, Pairs) :- findall(X-Y, ( X in 1..3, Y in 1..2, labeling(Options, [X, Y]) ), Pairs).
:- pairs([], [1-1, 1-2, 2-1, 2-2, 3-1, 3-2]), pairs([ff], [1-1, 2-1, 3-1, 1-2, 2-2, 3-2]), pairs([down, bisect], [3-2, 3-1, 2-2, 2-1, 1-2, 1-1]).
:- pairs([min], [1-1, 1-2, 2-1, 3-1, 2-2, 3-2]), pairs([min, enum], [1-1, 1-2, 2-1, 2-2, 3-1, 3-2]).
:- gives(X-Y, ( [X, Y] ins 1..2, labeling([max(X + Y), min(Y)], [X, Y]) ), [2-2, 2-1, 1-2, 1-1]), only(Z, ( Z in 1..2, Z #> 1, label([Z]) ), 2).
:- gives(X-Y, ( [X, Y] ins 1..3, dif(X, 2), freeze(X, ( X = 1 -> Y #> 2 ; Y = Z, Z in 2..5 )), label([X, Y]) ), [1-3, 3-2, 3-3]).
:- X in 1..3, freeze(X, member(Y, [a, b])), gives(X-Y, labeling([max(X)], [X]), [3-a, 3-b, 2-a, 2-b, 1-a, 1-b]).

:- gives(Xs, ( length(Xs, 4), circuit(Xs), Xs = [2|_], label(Xs) ), [[2, 3, 4, 1], [2, 4, 1, 3]]), chain([1, X, 3], #<), X == 2.
:- gives(C, ( global_cardinality([X, Y], [1-1, 2-1], [cost(C, [[1, 2], [3, 5]])]), label([X, Y]) ), [6, 5]).
:- Arcs = [arc(a, 0, a), arc(a, 1, b), arc(b, 1, b)], gives(Xs, ( length(Xs, 2), automaton(Xs, [source(a), sink(b)], Arcs), label(Xs) ), [[0, 1], [1, 1]]).
:- gives(N, ( automaton([5, 7], T, [X, Y], [source(a), sink(a)], [arc(a, 0, a), arc(a, 1, a, [C + T])], [C], [0], [N]), label([X, Y]) ), [0, 7, 5, 12]).
:- only(T, transpose([[1, 2], [3, 4]], T), [[1, 3], [2, 4]]), fails(transpose([[1], [2, 3]], _)), transpose([], []).
:- list_to_fdset([5, 1, 2], S), fdset_parts(S, 1, 2, R), fdset_singleton(R, 5), fdset_size(S, 3), fdset_max(S, 5), fdset_to_list(S, [1, 2, 5]),
   fdset_complement(S, C), fdset_min(C, inf), fdset_disjoint(S, C), fdset_subset(R, S), fdset_intersection(S, C, E), empty_fdset(E), is_fdset(C), \+ is_fdset(a).

% Bad input.
:- raises(label([_]), instantiation_error), X #> 0, raises(indomain(X), instantiation_error), raises(label([a]), type_error(integer, a)).
:- raises(_ in a..3, domain_error(clpfd_domain, _)), raises(_ in 1.._, instantiation_error), raises(a in 1..2, type_error(integer, a)).
:- X in 1..3, raises(X = a, type_error(integer, a)), raises(X #= 1.5, domain_error(clpfd_expression, 1.5)), raises(2 #\/ X, domain_error(_, 2)).
:- raises(labeling([ff, ffc], []), domain_error(_, _)), raises(labeling([fast], []), domain_error(labeling_option, fast)), raises(sum([], =, 0), domain_error(_, =)).
:- X = X + 1, raises(X #= 1, type_error(acyclic_term, _)), D = D \/ 1, raises(_ in D, type_error(_, _)), F = (#\ F), raises(F, type_error(_, _)).
:- table tabled/1.
tabled(1).
:- X #> 0, raises(tabled(X), type_error(free_of_attvar, _)).

% Variables that are done with are collected, and so are the constraints on one that lives on.
steps(0, _) :- !.
steps(N, Old) :- X #= Y + 1, X #=< Old, Y = N, M #= N - 1, steps(M, Old).
:- set_prolog_flag(stack_limit, '6m').
:- steps(30000, Old), has(Old, 30001..sup).
:- set_prolog_flag(stack_limit, '1g').

% A program's own predicates come first.
label(mine).
:- label(mine), retractall(element(_, _, _)), assertz(sum(1, 2, 3)), sum(1, 2, 3), X in 1..2, gives(X, labeling([max(X)], [X]), [2, 1]).
