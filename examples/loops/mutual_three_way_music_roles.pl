% Fill the gaps in a festival roster by inferring each role from the others.
on_stage(drummer).
on_stage(juggler).
has_instrument(drummer).
signed(drummer).
musician(X) :- band_member(X), has_instrument(X).
band_member(X) :- performer(X), signed(X).
performer(X) :- on_stage(X).
performer(X) :- musician(X).

%% ?- musician(W).
%% with max_answers=100
%% expect limit | count 100 | musician/1 or band_member/1 or performer/1
