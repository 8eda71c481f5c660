% The most valuable choice among 16 items.
benchmark(_) :-
    length(Xs, 16), Xs ins 0..1,
    scalar_product([23,31,29,44,53,38,63,85,89,82,17,41,36,58,27,49], Xs, #=<, 330),
    scalar_product([92,57,49,68,60,43,67,84,87,72,31,55,48,71,39,62], Xs, #=, Value),
    labeling([max(Value)], Xs), Value > 500.
