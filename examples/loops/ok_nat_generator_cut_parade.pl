% Find the smallest parade that leaves one marcher over in rows of 7, 8 and 9.
whole(0).
whole(N) :- whole(M), N is M + 1.
marchers(N) :-
    whole(N), N > 1,
    N mod 7 =:= 1, N mod 8 =:= 1, N mod 9 =:= 1,
    !.

%% ?- marchers(N).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
