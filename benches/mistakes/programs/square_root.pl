% The integer square root, by counting up and by halving.
root(N, R) :- root_from(0, N, R).

root_from(R, N, R) :- (R + 1) * (R + 1) > N, !.
root_from(I, N, R) :-
    J is I + 1,
    root_from(J, N, R).

bisect(Low, High, _, Low) :- High - Low =< 1, !.
bisect(Low, High, N, R) :-
    Middle is (Low + High) // 2,
    (   Middle * Middle =< N
    ->  bisect(Middle, High, N, R)
    ;   bisect(Low, Middle, N, R)
    ).

%% ?- root(30, R).
%% ?- bisect(0, 30, 30, R).
