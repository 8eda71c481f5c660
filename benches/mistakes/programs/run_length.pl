% Run-length coding.
encode([], []).
encode([X|Xs], [N-X|Runs]) :-
    run(X, Xs, 1, N, Rest),
    encode(Rest, Runs).

run(X, [X|Xs], SoFar, N, Rest) :-
    !,
    More is SoFar + 1,
    run(X, Xs, More, N, Rest).
run(_, Rest, N, N, Rest).

decode([], []).
decode([0-_|Runs], Xs) :- decode(Runs, Xs).
decode([N-X|Runs], [X|Xs]) :-
    N > 0,
    M is N - 1,
    decode([M-X|Runs], Xs).

%% ?- encode([a, a, b, c, c], Runs).
%% ?- decode([2-a, 1-b], Xs).
