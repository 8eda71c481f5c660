% The cheapest way to give 7 workers a job each, by element/3.
benchmark(_) :-
    Costs = [[14,5,8,7,15,11,9], [2,12,6,5,3,13,10], [7,8,3,9,7,4,12], [2,4,6,10,1,9,8],
             [11,9,13,4,6,5,7], [5,14,10,12,8,6,3], [9,3,7,11,13,8,6]],
    length(Jobs, 7), Jobs ins 1..7, all_different(Jobs), maplist(element, Jobs, Costs, Paid),
    sum(Paid, #=, Total), labeling([min(Total)], Jobs).
