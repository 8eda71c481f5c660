% Clauses that behave exactly as these predicates do, one to a line.
% They call '$$unknown' where the predicate may raise an error or leave a constraint.

\=(X, Y) :- ( X = Y -> fail ; true ).
\==(X, Y) :- ( X == Y -> fail ; true ).
dif(X, Y) :- X \== Y, '$$must'(X \= Y).
compare(Order, X, Y) :- '$$must'((var(Order) ; memberchk(Order, [<, =, >]))), ( X == Y -> Order = (=) ; X @< Y -> Order = (<) ; Order = (>) ).
'$$must'(Test) :- ( '$$in_library'(Test) -> true ; '$$unknown' ).
'$must_be_count'(N) :- '$$must'((integer(N), N >= 0)).
'$must_be_callable'(Goal) :- '$$must'(callable(Goal)).

catch(Goal, _, _) :- call(Goal).
findall(Template, Goal, List) :- '$$must'('$$partial_list'(List)), '$$findall'(Template, Goal, List).
phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :- '$$nonterminal'(Body), '$$begins_list'(List), '$$begins_list'(Rest), call(Body, List, Rest).

repeat.
repeat :- repeat.
between(Low, High, X) :- '$$must'((integer(Low), (var(X) ; integer(X)))), ( ( High == inf ; High == infinite ) -> ( var(X) -> '$$from'(Low, X) ; X >= Low ) ; '$$must'(integer(High)), ( var(X) -> '$$upto'(Low, High, X) ; Low =< X, X =< High ) ).
'$$from'(X, X).
'$$from'(Low, X) :- Next is Low + 1, '$$from'(Next, X).
'$$upto'(X, High, X) :- X =< High.
'$$upto'(Low, High, X) :- Low < High, Next is Low + 1, '$$upto'(Next, High, X).
succ(M, N) :- ( var(M) -> '$must_be_count'(N), N > 0, M is N - 1 ; '$must_be_count'(M), ( var(N) -> true ; '$must_be_count'(N) ), N is M + 1 ).

memberchk(X, List) :- '$$begins_list'(List), List = [First|Rest], ( X = First -> true ; memberchk(X, Rest) ).
'$$lengths'([], N, N).
'$$lengths'([_|Tail], Known, N) :- More is Known + 1, '$$lengths'(Tail, More, N).
'$$among'([Fact|_], Fact).
'$$among'([_|Facts], Fact) :- '$$among'(Facts, Fact).
'$$summand'(Expression) :- Value is Expression, '$$must'(integer(Value)).

% A generator together with the goals that wait for it, so that a round may change outside state.
'$$rounds'(Round) :- '$$in_library'(Round).
'$$rounds'(Round) :- '$$rounds'(Round).
'$$rounds'(X, X, Round) :- '$$in_library'(Round).
'$$rounds'(Low, X, Round) :- Next is Low + 1, '$$rounds'(Next, X, Round).
