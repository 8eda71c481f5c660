% On random small models, the solutions are exactly those of generate and test. The goals come in any
% order, and the constraints may be copied by way of their residual goals before the search.
:- use_module(library(clpfd)).

pick(List, X) :- random_member(X, List).
several(Low, High, Maker, List) :- random_between(Low, High, N), length(List, N), maplist(Maker, List).

values(Scale, Values) :- several(1, 6, value(Scale), Some), sort(Some, Values).
value(Scale, Value) :-
    random_between(-4, 5, Small),
    ( random_between(1, 4, 1) -> Value is Small * Scale ; Value = Small ).
leaf(Vars, X) :- ( random_between(1, 4, 1) -> random_between(-3, 4, X) ; pick(Vars, X) ).
integers(N, Low, High, List) :- length(List, N), maplist(random_between(Low, High), List).
leaves(N, Vars, List) :- length(List, N), maplist(leaf(Vars), List).

expression(Vars, Depth, E) :-
    (   ( Depth =:= 0 ; random_between(1, 3, 1) )
    ->  leaf(Vars, E)
    ;   Less is Depth - 1, expression(Vars, Less, A), expression(Vars, Less, B), leaf(Vars, L),
        pick([A+B, A+B, A-B, A-B, A*B, A*B, A//B, A/B, A div B, A mod B, A rem B, min(A, B), max(A, B), abs(A), abs(A-B),
              -A, A^min(L, 5), A^2, A^3, A/\B, A\/B, A xor B, \A, A<<2, A>>1, A>>max(L, -3), msb(A), lsb(A), popcount(A)], E)
    ).

formula(Vars, Depth, F) :-
    random_between(1, 10, Kind),
    (   Kind > 5, Depth > 0
    ->  Less is Depth - 1, formula(Vars, Less, A), formula(Vars, Less, B), pick(Vars, X),
        pick([A #/\ B, A #\/ B, A #\/ B, A #\ B, A #<==> B, A #==> B, A #<== B, #\ A, A #<==> X #= 1], F)
    ;   Kind =:= 1
    ->  leaves(2, Vars, [X, Y]), integers(3, -3, 4, [I, J, K]),
        pick([X in I..J \/ K, X in inf..I \/ J..sup, X #= I #\/ X #= J, tuples_in([[X, Y]], [[I, J], [J, K], [K, K]])], F)
    ;   expression(Vars, 2, A), expression(Vars, 1, B),
        pick([A #= B, A #= B, A #\= B, A #< B, A #=< B, A #> B, A #>= B], F)
    ).

global(Vars, Goal) :-
    leaves(4, Vars, [A, B, C, D]), integers(4, 0, 3, [I, J, K, L]), pick([#=, #\=, #<, #>=], Relation),
    several(3, 12, integers(3, -2, 3), Rows), several(5, 9, leaf(Vars), Long), length(Long, N), integers(N, -3, 3, Weights),
    pick([all_different([A, B, C]), all_different(Vars), all_distinct(Vars), all_distinct([A, B, C, D]), A = B, dif(A, B),
          sum([A, B, C], Relation, D), scalar_product(Weights, Long, Relation, A), element(A, [B, I, C, J], D),
          element(A, [I, J, K, L], B), tuples_in([[A, B, C]], Rows), circuit([A, B, C]), circuit(Vars),
          global_cardinality([A, B, C], [0-D, 1-_, 2-_, 3-_, -1-_]), global_cardinality(Vars, [1-A, 2-_, 3-I, 0-_]),
          serialized([A, B, C], [I, J, K]), abs(A - B) #> I, abs(A - B) #\= I, zcompare(<, A, B), lex_chain([[A, B], [C, D]]),
          ( zcompare(Order, A, B), dif(Order, >) ), disjoint2([r(A, 2, B, I), r(C, J, D, 1)]),
          cumulative([task(min(A), 2, _, 1, _), task(min(B), min(C), _, I, _), task(1, 2, _, min(D), _)], [limit(3)])], Goal).

goal(Vars, Goal) :- ( random_between(1, 2, 1) -> formula(Vars, 2, Goal) ; global(Vars, Goal) ).

% The meaning of it all, on integers.
eval(E, V) :- integer(E), !, V = E.
eval(A/B, V) :- !, eval(A, X), eval(B, Y), Y =\= 0, X mod Y =:= 0, V is X // Y.
eval(E, V) :- E =.. [F|Args], maplist(eval, Args, Values), G =.. [F|Values], catch(V is G, error(_, _), fail).
truth(F, T) :- ( holds(F) -> T = 1 ; T = 0 ).
holds(F) :- F =.. [Name, A, B], memberchk(Name-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#=<)-(=<), (#>)-(>), (#>=)-(>=)]), !,
    eval(A, X), eval(B, Y), call(Test, X, Y).
holds(F) :- F =.. [Name, A, B], memberchk(Name-Test, [(#/\)-(P*Q > 0), (#\/)-(P+Q > 0), (#\)-(P \== Q), (#<==>)-(P == Q), (#==>)-(P =< Q), (#<==)-(P >= Q)]), !,
    truth(A, P), truth(B, Q), Test.
holds(#\ F) :- \+ holds(F).
holds(X in A \/ B) :- ( holds(X in A) -> true ; holds(X in B) ).
holds(X in Low..High) :- ( Low == inf ; Low \== inf, X >= Low ), ( High == sup ; High \== sup, X =< High ).
holds(X in X).
holds(X = X).
holds(dif(A, B)) :- A \== B.
holds(( zcompare(_, A, B), _ )) :- A =< B.
holds(zcompare(<, A, B)) :- A < B.
holds(tuples_in([Tuple], Rows)) :- memberchk(Tuple, Rows).
holds(all_different(Xs)) :- sort(Xs, Set), same_length(Xs, Set).
holds(all_distinct(Xs)) :- holds(all_different(Xs)).
holds(sum(Xs, Relation, E)) :- sum_list(Xs, Sum), F =.. [Relation, Sum, E], holds(F).
holds(scalar_product(As, Xs, Relation, E)) :- maplist([A, X, P]>>(P is A * X), As, Xs, Ps), holds(sum(Ps, Relation, E)).
holds(element(I, Xs, X)) :- nth1(J, Xs, X), I == J.
holds(circuit(Xs)) :- foldl(successor(Xs), Xs, Visited, 1, 1), holds(all_different(Visited)).
holds(global_cardinality(Xs, Pairs)) :- forall(member(X, Xs), memberchk(X-_, Pairs)), forall(member(K-N, Pairs), aggregate_all(count, member(K, Xs), N)).
holds(serialized(Ss, Ds)) :- pairs_keys_values(Ts, Ss, Ds), forall(( append(_, [S-D|Later], Ts), member(T-E, Later) ), ( S + D =< T ; T + E =< S )).
holds(lex_chain([Xs, Ys])) :- Xs @=< Ys.
holds(disjoint2([r(X, W, Y, H), r(X1, W1, Y1, H1)])) :- ( X + W =< X1 ; X1 + W1 =< X ; Y + H =< Y1 ; Y1 + H1 =< Y ).
holds(cumulative(Given, [limit(Limit)])) :-
    maplist(bounded_task, Given, Tasks),
    forall(member(task(Time, Length, _, Use, _), Tasks),
           ( Length > 0, Use >= 0, aggregate_all(sum(U), ( member(task(S, D, _, U, _), Tasks), S =< Time, Time < S + D ), Sum), Sum =< Limit )).
successor(Xs, _, Next, Here, Next) :- holds(element(Here, Xs, Next)).

% A schedule must fit in a word, so min(X) stands for a task's argument that is kept small.
bounded_task(Task, Bounded) :- Task =.. [_|Args], maplist(bounded, Args, Plain), Bounded =.. [task|Plain].
bounded(Arg, X) :- ( nonvar(Arg), Arg = min(X) -> X in -9999..9999 ; X = Arg ).
post(cumulative(Given, Options)) :- !, maplist(bounded_task, Given, Tasks), cumulative(Tasks, Options).
post(values(X, Values)) :- !, list_to_fdset(Values, Set), X in_set Set.
post(compiled(Vars, Goal)) :- !, compiled(Vars, Goal).
post(Goal) :- call(Goal).

% A comparison in a clause takes another way than one that is called.
:- dynamic model/1.
compiled(Vars, Goal) :-
    copy_term_nat(Vars-Goal, Head-Body), retractall(model(_)), assertz(( model(Head) :- Body )),
    forall(between(1, 8, _), ignore(model(_))), model(Vars).
maybe_compiled(Vars, Goal, Posted) :-
    ( Goal =.. [Name, _, _], memberchk(Name, [#=, #\=, #<, #>=]), random_between(1, 2, 1) -> Posted = compiled(Vars, Goal) ; Posted = Goal ).

agrees(Seed) :-
    set_random(seed(Seed)),
    length(Vars, 4), pick([1, 1, 20, 9000, 100000000000000000000], Scale),
    same_length(Vars, Domains), maplist(values(Scale), Domains), several(1, 3, goal(Vars), Goals),
    findall(Vars, ( maplist(member, Vars, Domains), forall(member(Goal, Goals), holds(Goal)) ), Expected),
    maplist([X, Values, values(X, Values)]>>true, Vars, Domains, Declared), maplist(maybe_compiled(Vars), Goals, Posted),
    append(Declared, Posted, All), random_permutation(All, Mixed), length(Mixed, Count), random_between(0, Count, Split),
    length(Early, Split), append(Early, Late, Mixed),
    maplist(pick, [[leftmost, leftmost, ff, ffc, min, max], [up, up, down], [step, enum, bisect], [=, =, copy_term]], [Selection, Order, Branching, Copy]),
    pick([labeling([Selection, Order, Branching], Xs), label(Xs), ( findall(Ys, maplist(member, Ys, Domains), Rows), member(Xs, Rows) ), maplist(member, Xs, Domains)], Search),
    findall(Xs, ( maplist(post, Early), call(Copy, Vars-Late, Xs-Rest), maplist(post, Rest), Search ), Found),
    (   ( Search = labeling(_, _) -> msort(Found, Expected) ; Found == Expected )
    ->  true
    ;   throw(differs(Seed, Mixed, Search, Expected, Found))
    ).

:- forall(between(1, 600, Seed), agrees(Seed)).

% The best solutions come first, and none is lost.
ranks(Seed) :-
    set_random(seed(Seed)),
    length(Vars, 3), formula(Vars, 1, Goal), expression(Vars, 1, Cost),
    findall(Value-Vars, ( maplist(between(-1, 2), Vars), truth(Goal, 1), eval(Cost, Value) ), Pairs),
    keysort(Pairs, Sorted), pairs_values(Sorted, Expected),
    gives(Vars, ( Vars ins -1..2, Goal, labeling([min(Cost)], Vars) ), Expected).

:- forall(between(1, 60, Seed), ranks(Seed)).

% dif/2 agrees with \== after every grounding, in whatever order the variables are bound.
term(Vars, Depth, Term) :-
    (   Depth > 0, random_between(1, 3, Kind), Kind > 1
    ->  Less is Depth - 1, term(Vars, Less, A), term(Vars, Less, B), pick([f(A, B), f(A, B), g(A)], Term)
    ;   pick([a|Vars], Term)
    ).
differs(Seed) :-
    set_random(seed(Seed)),
    Vars = [_, _, _], term(Vars, 2, A), term(Vars, 2, B), pick(Vars, X), pick(Vars, Y), random_permutation(Vars, Order),
    Ground = maplist([V]>>member(V, [a, g(a), f(a, a)]), Order),
    findall(Vars, ( X = Y, Ground, A \== B ), Expected),
    gives(Vars, ( dif(A, B), X = Y, Ground ), Expected).

:- forall(between(1, 150, Seed), differs(Seed)).
