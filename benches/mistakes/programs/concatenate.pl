% Joining and splitting lists.
join([], Ys, Ys).
join([X|Xs], Ys, Zs) :-
    Zs = [X|Rest],
    join(Xs, Ys, Rest).

%% ?- join([a, b], [c], Zs).
%% ?- join(Xs, Ys, [a, b, c]).
