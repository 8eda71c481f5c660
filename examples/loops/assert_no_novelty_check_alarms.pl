% Keep applying alarm rules until nothing more follows.
:- dynamic(active/1).
active(smoke).
triggers(smoke, siren).
triggers(siren, evacuation).
propagate :-
    active(Cause),
    triggers(Cause, Effect),
    assertz(active(Effect)),
    !,
    propagate.
propagate.

%% ?- propagate.
%% expect timeout or memory | count 0 | propagate/0
%% expect StateChanges
%% proved Rounds | count 0 | propagate/0
