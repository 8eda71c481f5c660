% Split a drum part into bars of beats.
score([]) --> [].
score([Bar|Bars]) --> beats(Bar), barline, score(Bars).
beats([]) --> [].
beats([B|Bs]) --> [B], { member(B, [kick, snare]) }, beats(Bs).
barline --> [].
barline --> [bar].

%% ?- phrase(score(Bars), [kick, snare]).
%% expect loop | count 0 | proved | score/3
