% Give the stops, last one first, of a trip between two ski stations.
lift(village, midway).
lift(midway, summit).
ride(A, B) :- lift(A, B).
ride(A, B) :- lift(B, A).
tour(Start, Start, [Start]).
tour(Start, End, [End|Before]) :- tour(Start, Prev, Before), ride(Prev, End).

%% ?- tour(village, summit, Stops).
%% with max_answers=100
%% expect limit | count 100 | tour/3
%% expect EndlessAnswers
