% List the chord progressions that have exactly N changes.
leads_to(tonic, subdominant).
leads_to(tonic, dominant).
leads_to(subdominant, dominant).
leads_to(dominant, tonic).
progression(Chord, 0, [Chord]).
progression(Chord, Changes, [Chord|Rest]) :-
    leads_to(Chord, Next),
    progression(Next, Fewer, Rest),
    Changes is Fewer + 1.

%% ?- progression(tonic, 2, Chords).
%% expect timeout or memory | count 1 | progression/3
%% expect hint TestEarlier
%% proved Rejected | count 1 | progression/3
