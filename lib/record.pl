% Terms with named fields.

:- op(1150, fx, record).

%! record(+Declarations) is edits declares
%  For point(x:integer=0, y), defines point_x/2, set_x_of_point/2,3, nb_set_x_of_point/2 and the same for y, and
%  default_point/1, is_point/1, make_point/2,3, point_data/3, set_point_field/3 and set_point_fields/3,4.
record(Declarations) :-
    must_be(callable, Declarations),
    comma_list(Declarations, All),
    findall(Clause, ( member(Declaration, All), record_clause(Declaration, Clause) ), Clauses),
    compile_aux_clauses(Clauses).

record_clause(Declaration, (Head :- Body)) :-
    Declaration =.. [Name|Written],
    maplist(system:record_field, Written, Fields, Defaults),
    same_length(Fields, Values),
    Record =.. [Name|Values],
    Default =.. [Name|Defaults],
    record_rule(Name, Fields, Record, Default, Parts-Arguments, Body),
    named_goal(Parts, Arguments, Head).

record_field(Written, Name-Type, Default) :-
    ( Written = (Typed = Default) -> true ; Typed = Written ),
    ( Typed = Name:Type -> true ; Name-Type = Typed-any ),
    must_be(atom, Name).

named_goal(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

record_rule(Name, _, _, Default, [default, Name]-[Default], true).
record_rule(Name, Fields, Record, _, [is, Name]-[Term], ( nonvar(Term), Term = Record, Tests )) :-
    Record =.. [_|Values],
    foldl(system:field_test, Fields, Values, true, Tests).
record_rule(Name, _, _, Default, [make, Name]-[Given, Made|Rest], Set) :-
    member(Rest, [[], [_]]),
    named_goal([set, Name, fields], [Given, Default, Made|Rest], Set).
record_rule(Name, _, _, _, [set, Name, fields]-[Given, Old, New], Set) :-
    named_goal([set, Name, fields], [Given, Old, New, []], Set).
record_rule(Name, _, _, _, [set, Name, fields]-[[], Same, Same, []], true).
record_rule(Name, _, _, _, [set, Name, fields]-[[First|Given], Old, New, Rest],
            ( ( One -> Rest = Left ; Next = Old, Rest = [First|Left] ), Others )) :-
    named_goal([set, Name, field], [First, Old, Next], One),
    named_goal([set, Name, fields], [Given, Next, New, Left], Others).
record_rule(Name, Fields, Record, _, Head, Body) :-
    Record =.. [_|Values],
    nth1(Position, Fields, Field-Type),
    nth1(Position, Values, Value, Others),
    nth1(Position, NewValues, New, Others),
    Changed =.. [Name|NewValues],
    Setting =.. [Field, New],
    Check = must_be(Type, New),
    member(Head-Body, [
        [Name, Field]-[Record, Value]-true,
        [Name, data]-[Field, Record, Value]-true,
        [set, Field, of, Name]-[New, Record, Changed]-Check,
        [set, Field, of, Name]-[New, Term]-( Check, setarg(Position, Term, New) ),
        [nb_set, Field, of, Name]-[New, Term]-( Check, nb_setarg(Position, Term, New) ),
        [set, Name, field]-[Setting, Record, Changed]-Check
    ]).

field_test(_-Type, Value, Tests, ( Tests, ( var(Value) -> true ; is_of_type(Type, Value) ) )).
