% Spread news round a ring of 60 houses until nobody new hears it.
:- dynamic(heard/1).
heard(0).
tells(A, B) :- B is (A + 7) mod 60.
spread :-
    heard(A), tells(A, B), \+ heard(B),
    !,
    assertz(heard(B)),
    spread.
spread.

%% ?- spread, heard(House).
%% with budget=1000
%% expect exhausted | count 60
%% expect no report
