% The series of 20 in which each element counts the occurrences of its own index, by reification.
benchmark(_) :- length(Xs, 20), Xs ins 0..19, counts(Xs, 0, Xs), sum(Xs, #=, 20), labeling([ff], Xs), Xs = [16,2,1|_].

counts([], _, _).
counts([Count|Counts], I, Xs) :- matches(Xs, I, Bs), sum(Bs, #=, Count), J is I + 1, counts(Counts, J, Xs).

matches([], _, []).
matches([X|Xs], I, [B|Bs]) :- X #= I #<==> B, matches(Xs, I, Bs).
