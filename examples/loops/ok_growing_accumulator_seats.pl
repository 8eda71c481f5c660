% Build a list of seat labels and count them.
labels(I, Max, Seats, Seats) :- I > Max, !.
labels(I, Max, SoFar, Seats) :-
    Next is I + 1,
    labels(Next, Max, [seat(I)|SoFar], Seats).
seat_count(Max, N) :- labels(1, Max, [], Seats), length(Seats, N).

%% ?- seat_count(200000, N).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
