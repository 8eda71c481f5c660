% Find all the waters that a stream eventually drains into.
flows_into(brook, creek).
flows_into(creek, river).
flows_into(river, estuary).
flows_into(estuary, sea).
drains_to(From, To) :- drains_to(From, Via), flows_into(Via, To).
drains_to(From, To) :- flows_into(From, To).

%% ?- drains_to(brook, W).
%% expect loop | count 0 | proved | drains_to/2
%% expect hint LeftRecursion
