% Modules, and the expansion of goals.

%! current_module(?Module)
%  Module is user, or a module that the program has.
current_module(Module) :-
    '$modules'(Modules),
    ( nonvar(Module) -> memberchk(module(Module, _, _), Modules) ; member(module(Module, _, _), Modules) ).

%! module_property(?Module, ?Property)
%  Property is exports(Indicators), file(File) or class(user).
module_property(Module, Property) :-
    '$modules'(Modules),
    findall(Module-Property, ( member(Entry, Modules), has_property(Entry, Module, Property) ), Found),
    member(Module-Property, Found).
has_property(module(Module, Exports, _), Module, exports(Exports)).
has_property(module(Module, _, File), Module, file(File)) :- File \== [].
has_property(module(Module, _, _), Module, class(user)).

%! context_module(-Module)
%  Module is the one being loaded, or else user.
context_module(Module) :- '$loading_module'(Module).

%! @(:Goal, +Module)
%  Calls Goal. In SWI-Prolog, Module is the context of a transparent predicate.
@(Goal, _) :- call(Goal).

%! expand_goal(?Goal, -Expanded)
%  Rewrites Goal, and the goals inside it, by the program's goal_expansion/2 until that no longer applies.
expand_goal(Goal, Expanded) :- '$expand_goal'(Goal, [], all, Expanded).

%! '$expand_clause'(Clause, Which, Expanded)
'$expand_clause'((Head :- Body), Which, (Head :- Expanded)) :- '$expand_goal'(Body, [], Which, Expanded).

%! '$expand_goal'(Goal, Above, Which, Expanded)
% A goal is not expanded again inside its own expansion.
'$expand_goal'(Goal, Above, Which, Expanded) :-
    (   \+ callable(Goal)
    ->  Expanded = Goal
    ;   \+ ( member(Earlier, Above), Earlier =@= Goal ),
        ( Which == all -> true ; \+ predicate_property(Goal, defined) ),
        '$loading_module'(Own),
        member(Module, [Own, user]),
        current_predicate(Module:goal_expansion/2),
        call(Module:goal_expansion, Goal, New),
        New \== Goal
    ->  '$expand_goal'(New, [Goal|Above], Which, Expanded)
    ;   '$goal_arguments'(Goal, Positions),
        Positions = [_|_]
    ->  Goal =.. [Name|Arguments],
        expand_arguments(Arguments, 1, Positions, Above, Which, New),
        Expanded =.. [Name|New]
    ;   Expanded = Goal
    ).
expand_arguments([], _, _, _, _, []).
expand_arguments([Old|Olds], Position, Positions, Above, Which, [New|News]) :-
    ( memberchk(Position, Positions) -> '$expand_goal'(Old, Above, Which, New) ; New = Old ),
    Next is Position + 1,
    expand_arguments(Olds, Next, Positions, Above, Which, News).
