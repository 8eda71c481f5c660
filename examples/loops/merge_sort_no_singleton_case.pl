% Sort lap times by dealing them into two piles and merging.
rank([], []).
rank([T|Ts], Sorted) :-
    deal([T|Ts], Left, Right),
    rank(Left, L), rank(Right, R),
    weave(L, R, Sorted).
deal([], [], []).
deal([T|Ts], [T|As], Bs) :- deal(Ts, Bs, As).
weave([], Bs, Bs).
weave([A|As], [], [A|As]).
weave([A|As], [B|Bs], [A|Cs]) :- A =< B, weave(As, [B|Bs], Cs).
weave([A|As], [B|Bs], [B|Cs]) :- A > B, weave([A|As], Bs, Cs).

%% ?- rank([31, 12, 25], R).
%% expect loop | count 0 | proved | rank/2
%% expect hint Stalls
