% Place N watchtowers so that no two share a row, a column or a diagonal.
towers(N, Rows) :-
    findall(R, between(1, N, R), All),
    arrange(All, Rows),
    clear(Rows).
arrange([], []).
arrange(Free, [R|Rs]) :- select(R, Free, Left), arrange(Left, Rs).
clear([]).
clear([R|Rs]) :- unseen(Rs, R, 1), clear(Rs).
unseen([], _, _).
unseen([S|Ss], R, D) :- abs(S - R) =\= D, E is D + 1, unseen(Ss, R, E).

%% ?- towers(8, Rows), Rows = [1, 2|_].
%% with budget=1000
%% expect exhausted | count 0
%% expect no report
