% Deriving facts until nothing new follows.
:- dynamic(known/1).
known(rain).

implies(rain, wet).
implies(wet, slippery).

derive :-
    known(Cause),
    implies(Cause, Effect),
    \+ known(Effect),
    !,
    assertz(known(Effect)),
    derive.
derive.

%% ?- derive, known(Fact).
