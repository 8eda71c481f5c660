% Wash dishes until none is left in the sink.
:- dynamic(dirty/1).
dirty_up(N) :- forall(between(1, N, I), assertz(dirty(I))).
wash_up :- retract(dirty(_)), !, wash_up.
wash_up.

%% ?- dirty_up(5000), wash_up.
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
