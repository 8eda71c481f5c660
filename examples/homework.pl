% A submission with its tests. Run lariat examples/homework.pl -g run_tests: one test loops, and the others still run.

reversed([], []).
reversed([X|Xs], Reversed) :- reversed(Xs, Front), append(Front, [X], Reversed).

:- begin_tests(reversed).

test(empty, true(Reversed == [])) :- reversed([], Reversed).
test(backwards, all(List == [[b, a]])) :- reversed(List, [a, b]).
test(forwards, true(Reversed == [c, b, a])) :- reversed([a, b, c], Reversed).

:- end_tests(reversed).
