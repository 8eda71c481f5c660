% Count the services that a van needs over a million kilometres.
drive(From, To, Services) :- drive(From, To, 0, Services).
drive(Km, Km, N, N) :- !.
drive(Km, To, SoFar, N) :-
    Next is Km + 1,
    ( Next mod 25000 =:= 0 -> More is SoFar + 1 ; More = SoFar ),
    drive(Next, To, More, N).

%% ?- drive(0, 1000000, Services).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
