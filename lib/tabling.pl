% The driver of tabling. The machine calls '$tabled'/1 in place of a tabled predicate.

%! '$tabled'(Goal)
'$tabled'(Goal) :-
    '$find_table'(Goal, Table, Variables, New),
    ( New == true -> '$evaluate'(Table, Variables, Goal) ; true ),
    '$answers'(Table, Variables).

%! '$tabled_by_modes'(Goal) is edits meta opaque
% The table is that of the goal with its moded arguments left open. An answer is a key and their values.
'$tabled_by_modes'(Goal) :-
    '$open_modes'(Goal, General, Key, Values, Wanted),
    '$find_table'(General, Table, _, New),
    ( New == true -> '$evaluate'(Table, best(Key, Values), General) ; true ),
    '$answers'(Table, best(Key, Values)),
    Values = Wanted.

%! tnot(:Goal) is changes sensitive finite opaque
%  Well-founded negation of a ground call of a tabled predicate. It is undefined if Goal is.
tnot(Goal) :- '$must_be_negatable'(Goal), '$tnot'(Goal).

%! '$negate'(Goal)
% What \+ of a tabled call means in a tabled predicate.
'$negate'(Goal) :- ( ground(Goal) -> '$tnot'(Goal) ; \+ Goal ).

%! '$negate_in_sight'(Goal)
% The same in an interpreted clause, as a call that a tree shows.
'$negate_in_sight'(Goal) :- ( ground(Goal) -> tnot(Goal) ; \+ Goal ).

%! '$tnot'(Goal)
'$tnot'(Goal) :-
    '$find_table'(Goal, Table, Variables, New),
    ( New == true -> '$evaluate'(Table, Variables, Goal) ; true ),
    '$no_answer'(Table).

%! '$evaluate'(Table, Variables, Goal)
'$evaluate'(Table, Variables, Goal) :- '$produce'(Table, Variables, Goal).
'$evaluate'(_, _, _) :- '$next_work'(Work), '$work'(Work).
'$evaluate'(_, _, _).

% A suspended call is the frames up to one of this clause, so it too ends by failing.
'$produce'(Table, Variables, Goal) :-
    '$run_clauses'(Goal),
    '$add_answer'(Table, Variables),
    '$aggregate_answer'(Table, Variables).

% Only the answer of a table with modes gets this far.
'$aggregate_answer'(Table, best(Key, New)) :-
    (   '$best_answer'(Table, best(Key, Old), Modes)
    ->  once(system:'$combine_all'(Modes, Old, New, Best)),
        Best \=@= Old
    ;   Best = New
    ),
    '$replace_answer'(Table, best(Key, Best)),
    fail.

'$combine_all'([], [], [], []).
'$combine_all'([Mode|Modes], [Old|Olds], [New|News], [Best|Bests]) :-
    '$combine'(Mode, Old, New, Best),
    '$combine_all'(Modes, Olds, News, Bests).

'$combine'(_:min, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
'$combine'(_:max, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
'$combine'(_:first, Old, _, Old).
'$combine'(_:(-), Old, _, Old).
'$combine'(_:last, _, New, New).
'$combine'(_:sum, Old, New, Best) :- Best is Old + New.
'$combine'(Module:lattice(Join), Old, New, Best) :- '$closure'(Join, Name), call(Module:Name, Old, New, Best).
'$combine'(Module:po(Order), Old, New, Best) :-
    '$closure'(Order, Name),
    ( call(Module:Name, Old, New) -> Best = Old ; Best = New ).

'$closure'(Module:Spec, Module:Name) :- !, '$closure'(Spec, Name).
'$closure'(Name/_, Name) :- !.
'$closure'(Head, Name) :- functor(Head, Name, _).

'$work'(feed(Table, Consumer, Variables, Frames)) :-
    '$feed'(Table, Consumer, Variables),
    '$resume'(Frames).
'$work'(resume(Frames)) :-
    '$resume'(Frames).
