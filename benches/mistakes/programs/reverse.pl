% Reversing a list, naively and with an accumulator.
naive([], []).
naive([X|Xs], Reversed) :-
    naive(Xs, Rest),
    append(Rest, [X], Reversed).

quick(Xs, Reversed) :- onto(Xs, [], Reversed).
onto([], Reversed, Reversed).
onto([X|Xs], Seen, Reversed) :- onto(Xs, [X|Seen], Reversed).

%% ?- naive([a, b, c], R).
%% ?- quick([a, b, c], R).
