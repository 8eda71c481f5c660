% Count the night shifts in a repeating rota.
rota(Shifts) :- Shifts = [early, late, night|Shifts].
night_shifts(N) :- rota(Shifts), count_nights(Shifts, 0, N).
count_nights([], N, N).
count_nights([Shift|Shifts], SoFar, N) :-
    ( Shift == night -> Next is SoFar + 1 ; Next = SoFar ),
    count_nights(Shifts, Next, N).

%% ?- night_shifts(N).
%% expect timeout or memory | count 0 | count_nights/3
%% expect CyclicTerm 1
%% proved NoExit | count 0 | count_nights/3
