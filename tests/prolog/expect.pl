% What the tests in this folder are written with.

% Goal has exactly these solutions, in this order.
gives(Template, Goal, Expected) :-
    findall(Template, Goal, Found),
    ( Found =@= Expected -> true ; throw(found(Found)) ).

% Goal succeeds with this value, and leaves no choice point.
only(Template, Goal, Expected) :-
    findall(Template-Done, call_cleanup(Goal, Done = deterministic), Found),
    ( Found =@= [Expected-deterministic] -> true ; throw(found(Found)) ).

fails(Goal) :- gives(Goal, Goal, []).

raises(Goal, Expected) :-
    catch(( Goal -> Found = success ; Found = failure ), error(Found, _), true),
    ( subsumes_term(Expected, Found) -> true ; throw(found(Found)) ).
