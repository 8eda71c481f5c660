% The walks of at most so many steps.
link(a, b).
link(b, a).
link(b, c).

walk(To, To, _, [To]).
walk(From, To, Steps, [From|Rest]) :-
    Steps > 0,
    link(From, Next),
    Fewer is Steps - 1,
    walk(Next, To, Fewer, Rest).

%% ?- walk(a, c, 4, Walk).
%% ?- walk(a, d, 4, Walk).
