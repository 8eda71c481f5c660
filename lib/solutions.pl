% Collecting, counting and limiting the solutions of a goal.

%! bagof(?Template, :Goal, ?List) is pure meta finite calls(^) opaque iso
%  List holds Template for each solution of Goal, once for each binding of the variables of Goal
%  that are neither in Template nor marked by Variable^. Fails if there is no solution.
bagof(Template, Goal, List) :-
    '$free_variables'(Template, Goal, Plain, Witness),
    '$must_be_partial_list'(List),
    (   atom(Witness)
    ->  findall(Template, Plain, Found),
        Found = [_|_],
        List = Found
    ;   findall(Witness-Template, Plain, Pairs),
        '$group_by_witness'(Pairs, Groups),
        member(Witness-List, Groups)
    ).

%! setof(?Template, :Goal, ?Set) is pure meta finite calls(^) opaque iso
%  As bagof/3, but Set is sorted and has no duplicates.
setof(Template, Goal, Set) :-
    '$must_be_partial_list'(Set),
    bagof(Template, Goal, List),
    sort(List, Set).

%! ^(?Variables, :Goal) is opaque
%  Calls Goal. In front of the goal of bagof/3 or setof/3, it keeps Variables from grouping the solutions.
_ ^ Goal :- call(Goal).

%! aggregate_all(+Aggregate, :Goal, ?Result) is pure meta det
%  Sums up the solutions of Goal by count, sum(Expr), max(Expr), min(Expr), max(Expr, Witness),
%  min(Expr, Witness), bag(Term) or set(Term), or by a compound term of these. If an Expr is no
%  arithmetic expression, max and min go by the standard order.
aggregate_all(Aggregate, Goal, Result) :-
    (   Aggregate == count
    ->  '$total'(1, Goal, Result)
    ;   subsumes_term(sum(_), Aggregate)
    ->  Aggregate = sum(Expression),
        '$total'(Expression, Goal, Result)
    ;   nonvar(Aggregate),
        '$seeks'(Aggregate, Key, Better)
    ->  '$contenders'(Aggregate, Key, Better, Goal, Instances),
        '$aggregate'(Aggregate, Instances, Result)
    ;   findall(Aggregate, Goal, Instances),
        '$aggregate'(Aggregate, Instances, Result)
    ).

'$seeks'(max(Key), Key, >).
'$seeks'(min(Key), Key, <).
'$seeks'(max(Key, _), Key, >).
'$seeks'(min(Key, _), Key, <).

% Of the solutions whose key is a number only the best is kept, so that they take no space.
'$contenders'(Aggregate, Key, Better, Goal, Instances) :-
    Leaders =.. [leaders, none],
    findall(Aggregate, ( Goal, ( number(Key) -> '$challenge'(Leaders, Aggregate, Key, Better), fail ; true ) ), Others),
    arg(1, Leaders, Leader),
    ( Leader == none -> Instances = Others ; Instances = [Leader|Others] ).

'$challenge'(Leaders, Instance, Key, Better) :-
    arg(1, Leaders, Leader),
    ( Leader == none -> true ; arg(1, Leader, Best), compare(Better, Key, Best) ),
    '$set_total'(1, Leaders, Instance).

'$total'(Expression, Goal, Total) :-
    Sum =.. [sum, 0],
    forall(Goal, ( arg(1, Sum, Before), After is Before + Expression, '$set_total'(1, Sum, After) )),
    arg(1, Sum, Total).

%! aggregate_all(+Aggregate, ?Discriminator, :Goal, ?Result)
%  As aggregate_all/3, over the solutions that differ in Discriminator or Aggregate.
aggregate_all(Aggregate, Discriminator, Goal, Result) :-
    findall(Discriminator-Aggregate, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Instances),
    '$aggregate'(Aggregate, Instances, Result).

%! aggregate(+Aggregate, :Goal, ?Result) is calls(^)
%! aggregate(+Aggregate, ?Discriminator, :Goal, ?Result) is calls(^)
%  As aggregate_all/3 and aggregate_all/4, for each group of solutions that bagof/3 would make.
aggregate(Aggregate, Goal, Result) :-
    bagof(Aggregate, Goal, Instances),
    '$aggregate'(Aggregate, Instances, Result).

aggregate(Aggregate, Discriminator, Goal, Result) :-
    setof(Discriminator-Aggregate, Goal, Pairs),
    pairs_values(Pairs, Instances),
    '$aggregate'(Aggregate, Instances, Result).

%! '$aggregate'(+Aggregate, +Instances, ?Result)
'$aggregate'(Aggregate, _, _) :- var(Aggregate), !, instantiation_error(Aggregate).
'$aggregate'(count, Instances, Count) :- !, length(Instances, Count).
'$aggregate'(sum(_), Instances, Sum) :- !, '$column'(Instances, 1, Terms), sum_list(Terms, Sum).
'$aggregate'(bag(_), Instances, Bag) :- !, '$column'(Instances, 1, Bag).
'$aggregate'(set(_), Instances, Set) :- !, '$column'(Instances, 1, Bag), sort(Bag, Set).
'$aggregate'(max(_), Instances, Max) :- !, '$extreme'(Instances, >, Max, _).
'$aggregate'(min(_), Instances, Min) :- !, '$extreme'(Instances, <, Min, _).
'$aggregate'(max(_, _), Instances, Result) :- !, '$extreme'(Instances, >, Max, max(_, By)), Result = max(Max, By).
'$aggregate'(min(_, _), Instances, Result) :- !, '$extreme'(Instances, <, Min, min(_, By)), Result = min(Min, By).
'$aggregate'(Aggregate, Instances, Result) :-
    (   compound(Aggregate)
    ->  Aggregate =.. [Name|Parts],
        '$aggregate_parts'(Parts, 1, Instances, Results),
        Result =.. [Name|Results]
    ;   domain_error(aggregate, Aggregate)
    ).

'$aggregate_parts'([], _, _, []).
'$aggregate_parts'([Part|Parts], Position, Instances, [Result|Results]) :-
    '$column'(Instances, Position, Column),
    '$aggregate'(Part, Column, Result),
    Next is Position + 1,
    '$aggregate_parts'(Parts, Next, Instances, Results).

'$column'([], _, []).
'$column'([Row|Rows], Position, [Cell|Cells]) :- arg(Position, Row, Cell), '$column'(Rows, Position, Cells).

% Expressions compare by value. If one is no expression, all compare in the standard order.
'$extreme'(Instances, Better, Best, Instance) :-
    '$column'(Instances, 1, Terms),
    (   catch(system:'$values'(Terms, Keys), error(type_error(_, _), _), fail)
    ->  true
    ;   Keys = Terms
    ),
    pairs_keys_values([First|Others], Keys, Instances),
    '$best_pair'(Others, Better, First, Best-Instance).

'$values'([], []).
'$values'([Term|Terms], [Value|Values]) :-
    ( nonvar(Term), Term = [_|_] -> type_error(evaluable, Term) ; Value is Term ),
    '$values'(Terms, Values).

'$best_pair'([], _, Best, Best).
'$best_pair'([Key-Instance|Pairs], Better, Leader-Leading, Best) :-
    (   compare(Better, Key, Leader)
    ->  '$best_pair'(Pairs, Better, Key-Instance, Best)
    ;   '$best_pair'(Pairs, Better, Leader-Leading, Best)
    ).

%! call_nth(:Goal, ?Nth) is pure meta finite
%  True for the Nth solution of Goal.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  '$numbered'(Goal, Nth)
    ;   '$must_be_count'(Nth),
        Nth > 0,
        '$numbered'(Goal, Nth),
        !
    ).

%! '$numbered'(:Goal, ?Nth)
'$numbered'(Goal, Nth) :-
    Counter =.. [count, 0],
    % As a condition, Goal is neither pruned nor suspended behind the counter's back.
    ( call(Goal) *-> true ),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    Nth = Count.

%! limit(+Count, :Goal) is pure meta finite
%  Gives at most the first Count solutions of Goal.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        '$numbered'(Goal, Nth),
        ( Nth >= Count -> ! ; true )
    ).

%! offset(+Count, :Goal) is pure meta finite
%  Gives the solutions of Goal after the first Count.
offset(Count, Goal) :-
    '$must_be_count'(Count),
    '$numbered'(Goal, Nth),
    Nth > Count.

%! distinct(:Goal) is pure meta finite
%! distinct(?Witness, :Goal) is pure meta finite
%  Gives the solutions of Goal, but for those in which Witness, or Goal itself, is a variant of an earlier one.
distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    '$new_set'(Seen),
    call_cleanup(system:'$new_solution'(Seen, Witness, Goal), system:'$drop_set'(Seen)).

'$new_solution'(Seen, Witness, Goal) :- ( call(Goal) *-> true ), '$add_new'(Seen, Witness).

%! reduced(:Goal)
%! reduced(?Witness, :Goal, +Options)
%  The same as distinct/1,2.
reduced(Goal) :- distinct(Goal).

reduced(Witness, Goal, _) :- distinct(Witness, Goal).

%! group_by(?By, ?Template, :Goal, ?Bag)
%  Bag holds Template for each solution of Goal that gives the same By.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Kept),
    term_variables(Kept-Goal, All),
    append(Kept, Others, All),
    bagof(Template, Others^Goal, Bag).

%! order_by(+Orders, :Goal)
%  Gives the solutions of Goal sorted by a list of asc(Term) and desc(Term).
order_by(Orders, Goal) :-
    must_be(list, Orders),
    maplist(system:'$order_key', Orders, Keys, Directions),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

'$order_key'(Order, Key, Direction) :-
    must_be(nonvar, Order),
    (   Order = asc(Key)
    ->  Direction = (@=<)
    ;   Order = desc(Key)
    ->  Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the least important key goes first.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Direction|Directions], Position, Rows, Sorted) :-
    Next is Position + 1,
    '$sort_rows'(Directions, Next, Rows, Partly),
    sort(Position, Direction, Partly, Sorted).

%! findnsols(+Count, ?Template, :Goal, ?List)
%! findnsols(+Count, ?Template, :Goal, ?List, ?Tail)
%  As findall/3,4 for the first Count solutions, and on backtracking for each next Count.
findnsols(Count, Template, Goal, List, Tail) :- findnsols(Count, Template, Goal, Found), append(Found, Tail, List).

findnsols(Count, Template, Goal, List) :-
    '$must_be_count'(Count),
    (   Count =:= 0
    ->  List = []
    ;   '$batches'(Count, Template, Goal, List)
    ).

'$batches'(Count, Template, Goal, List) :-
    copy_term(Template-Goal, Item-Copy),
    functor(Batch, batch, Count),
    Filled =.. [filled, 0],
    (   '$numbered'(Copy, Nth),
        nb_setarg(1, Filled, Nth),
        Position is (Nth - 1) mod Count + 1,
        nb_setarg(Position, Batch, Item),
        Position =:= Count,
        Batch =.. [_|Items]
    ;   arg(1, Filled, Total),
        Left is Total mod Count,
        ( Left > 0 -> true ; Total =:= 0 ),
        Batch =.. [_|All],
        length(Items, Left),
        append(Items, _, All)
    ),
    copy_term(Items, List).

%! foreach(:Generator, :Goal)
%  Calls the conjunction of the instances of Goal for all solutions of Generator.
foreach(Generator, Goal) :- '$instances'(Generator, Goal, Goals), call_each(Goals).

call_each([]).
call_each([Goal|Goals]) :- call(Goal), call_each(Goals).

%! '$instances'(:Generator, +Term, -Instances)
% They share those variables of Term that Generator lacks.
'$instances'(Generator, Term, Instances) :-
    term_variables(Generator, Own),
    term_variables(Own-Term, All),
    append(Own, Shared, All),
    findall(Shared-Term, Generator, Pairs),
    sharing(Pairs, Shared, Instances).

sharing([], _, []).
sharing([Shared-Term|Pairs], Shared, [Term|Terms]) :- sharing(Pairs, Shared, Terms).
