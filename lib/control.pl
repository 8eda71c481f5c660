% Control and the database.
%
% The compiler expands once/1, ignore/1, forall/2 and findall/3,4 wherever their goals are written
% out, so the clauses below that seem to call themselves do not.

%! not(:Goal) is det
%  The same as \+ Goal.
not(Goal) :- \+ Goal.

%! once(:Goal) is det iso
%  Calls Goal, and keeps only its first solution.
once(Goal) :- call(Goal), !.

%! ignore(:Goal) is det
%  Calls Goal once, and succeeds even if it fails.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(:Condition, :Action) is det
%  True if Action succeeds for every solution of Condition.
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

%! findall(?Template, :Goal, ?List) is pure meta det opaque iso
%  List holds a copy of Template for each solution of Goal.
findall(Template, Goal, List) :- '$findall'(Template, Goal, List).
'$findall'(Template, Goal, List) :- '$must_be_callable'(Goal), findall(Template, Goal, List).

%! findall(?Template, :Goal, ?List, ?Tail) is pure meta det opaque
%  As findall/3, but List ends in Tail.
findall(Template, Goal, List, Tail) :- '$findall'(Template, Goal, List, Tail).
'$findall'(Template, Goal, List, Tail) :- findall(Template, Goal, List, Tail).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
%  Runs Setup once and then Goal. Cleanup runs when Goal is done: by its last solution, by failure,
%  by an exception or by a cut.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    '$call_cleanup'(Goal, Cleanup).

%! call_cleanup(:Goal, :Cleanup)
%  As setup_call_cleanup/3, with nothing to set up.
call_cleanup(Goal, Cleanup) :- '$call_cleanup'(Goal, Cleanup).

%! '$call_cleanup'(Goal, Cleanup)
'$call_cleanup'(Goal, Cleanup) :-
    '$must_be_callable'(Cleanup),
    '$push_cleanup'(Cleanup, Level),
    call(Goal),
    '$finish_cleanup'(Level).

%! call_with_time_limit(+Seconds, :Goal)
%  Calls Goal once, and throws time_limit_exceeded if that takes longer than Seconds.
call_with_time_limit(Seconds, Goal) :-
    get_time(Now),
    Deadline is Now + Seconds,
    '$within'(time(Deadline), Goal, _),
    !.

%! call_with_inference_limit(:Goal, +Limit, -Result)
%  Calls Goal for at most Limit inferences. Result is inference_limit_exceeded, or ! if Goal left no
%  choice point, or else true.
call_with_inference_limit(Goal, Limit, Result) :-
    '$must_be_count'(Limit),
    '$with_inference_limit'(Goal, Limit, Outcome),
    Result = Outcome.
'$with_inference_limit'(Goal, Limit, Outcome) :-
    '$counters'(_, Now),
    Last is Now + Limit + 3,
    catch(system:'$within'(inferences(Last), Goal, Outcome),
          inference_limit_exceeded(Last),
          Outcome = inference_limit_exceeded).

%! call_with_depth_limit(:Goal, +Limit, -Result)
%  Calls Goal, failing any call deeper than Limit. Result is the depth that was reached, or
%  depth_limit_exceeded if the limit made Goal fail.
call_with_depth_limit(Goal, Limit, Result) :-
    '$must_be_count'(Limit),
    '$with_depth_limit'(Goal, Limit, Result).
'$with_depth_limit'(Goal, Limit, Result) :-
    Depth =.. [depth, 0, Limit, 0],
    (   '$within'(Depth, Goal, Outcome),
        arg(3, Depth, Deepest),
        nb_setarg(3, Depth, 0),
        ( Outcome == ! -> ! ; true ),
        Result is max(1, Deepest)
    ;   arg(3, Depth, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

%! '$within'(Limit, Goal, Outcome)
'$within'(Limit, Goal, Outcome) :-
    '$swap_limits'(Outer, [Limit|Outer]),
    '$counters'(Before, _),
    call(Goal),
    '$counters'(After, _),
    '$swap_limits'(_, Outer),
    (   After =:= Before
    ->  Outcome = !
    ;   Outcome = true,
        ( true ; '$poll_soon', fail )
    ).

%! retractall(+Head) is edits det declares opaque iso names
%  Erases every clause whose head unifies with Head. An unknown predicate becomes dynamic.
retractall(Head) :- '$retractall'(Head).
'$retractall'(Head) :-
    '$make_dynamic'(Head),
    ( retract((Head :- _)), fail ; true ).

%! current_predicate(?Indicator) is inspects finite opaque iso names
%  Indicator is the Name/Arity of a predicate that the program defines.
current_predicate(Spec) :- '$current_predicate'(Spec).
'$current_predicate'(Spec) :-
    '$unqualified'(Spec, user, Module, Plain),
    '$predicates'(Module, Plain, Found),
    (   ground(Module:Plain)
    ->  memberchk(Module:Plain, Found)
    ;   member(Module:Plain, Found)
    ).

%! '$unqualified'(Term, Outer, Module, Plain)
'$unqualified'(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest
    ->  '$unqualified'(Rest, Inner, Module, Plain)
    ;   nonvar(Term), Term = Name/Arity, nonvar(Name), Name = Inner:Rest
    ->  '$unqualified'(Rest/Arity, Inner, Module, Plain)
    ;   Module:Plain = Outer:Term
    ).

%! current_predicate(?Name, ?Head) is inspects
%  Head is the most general goal of a predicate Name that the program defines.
current_predicate(Name, Qualified) :-
    '$unqualified'(Qualified, user, Module, Head),
    (   nonvar(Head)
    ->  functor(Head, Name, Arity), current_predicate(Module:Name/Arity)
    ;   current_predicate(Module:Name/Arity), functor(Head, Name, Arity)
    ).

%! predicate_property(?Head, ?Property) is inspects names
%  Property is defined, visible, built_in, dynamic, static, tabled, discontiguous, multifile, exported,
%  imported_from(Module) or number_of_clauses(N).
predicate_property(Head, Property) :-
    '$unqualified'(Head, user, Module, Plain),
    ( ( var(Module) ; var(Plain) ) -> current_predicate(_, Head) ; true ),
    '$properties'(Head, Properties),
    ( nonvar(Property) -> memberchk(Property, Properties) ; member(Property, Properties) ).
