% Classify each valve as flowing or blocked.
valve(inlet).
valve(bypass).
sensor(inlet, wet).
flowing(V) :- sensor(V, wet).
flowing(V) :- valve(V), \+ blocked(V).
blocked(V) :- valve(V), \+ flowing(V).

%% ?- flowing(V).
%% expect loop | count 2 | proved | flowing/1 or blocked/1
