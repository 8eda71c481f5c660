% The integers between two bounds, as a list and one at a time.
range(Low, High, []) :- Low > High.
range(Low, High, [Low|Rest]) :-
    Low =< High,
    Next is Low + 1,
    range(Next, High, Rest).

upto(Low, High, Low) :- Low =< High.
upto(Low, High, N) :-
    Low < High,
    Next is Low + 1,
    upto(Next, High, N).

%% ?- range(3, 7, Ns).
%% ?- upto(1, 4, N).
