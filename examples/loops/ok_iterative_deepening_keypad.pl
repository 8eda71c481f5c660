% Find the fewest calculator keys that turn one number into another.
press(inc, X, Y) :- Y is X + 1.
press(dec, X, Y) :- Y is X - 1.
press(double, X, Y) :- Y is X * 2.
keys([], X, X).
keys([K|Ks], X, Z) :- press(K, X, Y), keys(Ks, Y, Z).
shortest(From, To, Keys) :- length(Keys, _), keys(Keys, From, To), !.

%% ?- shortest(1, 1000, Keys).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
