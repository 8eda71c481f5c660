% The driver of tabling. The machine calls '$tabled'/1 in place of a tabled predicate.

%! '$tabled'(Goal)
'$tabled'(Goal) :-
    '$find_table'(Goal, Table, Variables, New),
    ( New == true -> '$evaluate'(Table, Variables, Goal) ; true ),
    '$answers'(Table, Variables).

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
    '$add_answer'(Table, Variables).

'$work'(feed(Table, Consumer, Variables, Frames)) :-
    '$feed'(Table, Consumer, Variables),
    '$resume'(Frames).
'$work'(resume(Frames)) :-
    '$resume'(Frames).
