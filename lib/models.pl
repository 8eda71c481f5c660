% Plain clauses that stand for built-ins in an analysis, and for helpers that change terms in place.
% They give the same answers but leave out errors and output, so a proof of non-termination uses
% only those of predicates that are errorless.

true.
otherwise.
X = X.
X \= Y :- \+ X = Y.
X \== Y :- \+ X == Y.

nl.
write(_).
writeq(_).
writeln(_).
print(_).

repeat.
repeat :- repeat.

sleep(Seconds) :- ( Seconds =:= inf -> repeat, fail ; true ).

memberchk(X, [Y|Ys]) :- ( X = Y -> true ; memberchk(X, Ys) ).

length(List, N) :- ( var(N) -> '$count'(List, N) ; '$sized'(List, N) ).

'$count'([], 0).
'$count'([_|Tail], N) :- '$count'(Tail, M), N is M + 1.

'$sized'([], N) :- N =:= 0.
'$sized'([_|Tail], N) :- N > 0, M is N - 1, '$sized'(Tail, M).

succ(M, N) :- ( var(M) -> N > 0, M is N - 1 ; N is M + 1 ).

% between/3 with no upper limit.
'$from'(N, N).
'$from'(Low, N) :- Next is Low + 1, '$from'(Next, N).

'$total'(Term, Goal, Sum) :- findall(Term, Goal, Terms), sum_list(Terms, Sum).

'$contenders'(Aggregate, _, _, Goal, All) :- findall(Aggregate, Goal, All).
