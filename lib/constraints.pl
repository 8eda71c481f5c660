% Attributed variables, and the reified tests of Neumerkel and Kral, "Indexing dif/2" (2016).

%! copy_term(@Term, ?Copy, -Goals) is constrains
%  Copy is Term with new variables that have no attributes, and Goals would constrain them as those of Term are.
copy_term(Term, Copy, Goals) :-
    '$constraints'(Term, Raw),
    (   Raw == []
    ->  copy_term_nat(Term-[], Copy-Goals)
    ;   findall(Plain, ( '$describe'(Raw, Described), copy_term_nat(Term-Described, Plain) ), [Copy-Goals])
    ).

%! frozen(@Term, ?Goal) is constrains
%  Goal is the conjunction of the goals that wait on the variables of Term, or true.
frozen(Term, Goal) :-
    '$constraints'(Term, Raw),
    '$describe'(Raw, Goals),
    conjoined(Goals, Goal).
conjoined([], true).
conjoined([Goal|Goals], All) :- ( Goals == [] -> All = Goal ; All = (Goal, Rest), conjoined(Goals, Rest) ).

%! '$describe'(Raw, Goals) is constrains
'$describe'([], []).
'$describe'([Raw|Raws], Goals) :-
    (   Raw = put_attr(Variable, Module, _),
        \+ get_attr(Variable, Module, _)
    ->  Goals = Rest
    ;   Raw = put_attr(Variable, Module, _),
        current_predicate(Module:attribute_goals/3),
        call(Module:attribute_goals(Variable), Goals, Rest)
    ->  true
    ;   Goals = [Raw|Rest]
    ),
    '$describe'(Raws, Rest).

%! put_attrs(-Variable, +Attributes) is constrains
%  Gives Variable each attribute in att(Module, Value, Others), which ends in [].
put_attrs(Variable, Attributes) :-
    must_be(nonvar, Attributes),
    (   Attributes = att(Module, Value, Others)
    ->  put_attr(Variable, Module, Value),
        put_attrs(Variable, Others)
    ;   must_be(oneof([[]]), Attributes)
    ).

%! call_residue_vars(:Goal, -Variables) is constrains
%  Calls Goal. Variables lists the attributed variables that it has made or changed.
call_residue_vars(Goal, Variables) :-
    functor(Mark, mark, 1),
    call(Goal),
    '$attributed_since'(Mark, Variables).

%! '$sound_negation'(:Goal)
% A success that rests on a negation which still waits refutes nothing.
'$sound_negation'(Goal) :-
    functor(Mark, mark, 1),
    \+ (   call(Goal),
           '$attributed_since'(Mark, Variables),
           '$constraints'(Variables, Waiting),
           (   memberchk(when(ground(_), \+ Inner), Waiting)
           ->  throw(error(floundering(\+ Inner), _))
           ;   true
           )
       ).

%! if_(:If, :Then, :Else) is calls(1,0,0)
%  Calls Then if call(If, true), and Else if call(If, false). Unlike ->, it keeps both ways open while If is undecided.
if_(If, Then, Else) :-
    call(If, Truth),
    (   Truth == true
    ->  call(Then)
    ;   Truth == false
    ->  call(Else)
    ;   must_be(boolean, Truth)
    ).

%! =(?A, ?B, ?Truth)
%  Truth is true if A = B, and false if dif(A, B).
=(A, B, Truth) :-
    (   A == B
    ->  Truth = true
    ;   A \= B
    ->  Truth = false
    ;   Truth = true, A = B
    ;   Truth = false, dif(A, B)
    ).

%! dif(?A, ?B, ?Truth)
%  Truth is true if dif(A, B), and false if A = B.
dif(A, B, Truth) :- =(A, B, Same), opposite(Same, Truth).
opposite(true, false).
opposite(false, true).

%! ','(:First, :Second, ?Truth) is calls(1,1)
%! ;(:Either, :Or, ?Truth) is calls(1,1)
%  The conjunction and the disjunction of two reified tests.
','(First, Second, Truth) :- if_(First, call(Second, Truth), Truth = false).

;(Either, Or, Truth) :- if_(Either, Truth = true, call(Or, Truth)).

%! cond_t(:If, :Then, ?Truth) is calls(1,0)
%  Truth is that of the reified test If. If it is true, Then is called.
cond_t(If, Then, Truth) :- if_(If, ( Then, Truth = true ), Truth = false).

%! memberd_t(?Element, ?List, ?Truth)
%  Truth is true if Element is in List, and false if it differs from every element.
memberd_t(Element, List, Truth) :- tmember_t(system:(=(Element)), List, Truth).

%! tmember(:Test, ?List) is calls(2)
%  The reified Test is true of some element of List.
tmember(Test, [X|Xs]) :- if_(call(Test, X), true, system:tmember(Test, Xs)).

%! tmember_t(:Test, ?List, ?Truth) is calls(2)
%  Truth tells whether the reified Test is true of some element of List.
tmember_t(Test, List, Truth) :- any_t(List, Test, Truth).
any_t([], _, false).
any_t([X|Xs], Test, Truth) :- if_(call(Test, X), Truth = true, system:any_t(Xs, Test, Truth)).

%! tfilter(:Test, ?List, ?Kept) is calls(2)
%  Kept is the elements of List of which the reified Test is true.
tfilter(Test, List, Kept) :- tpartition(Test, List, Kept, _).

%! tpartition(:Test, ?List, ?Kept, ?Others) is calls(2)
%  Kept is the elements of List of which the reified Test is true, and Others is the rest.
tpartition(Test, List, Kept, Others) :- split_t(List, Test, Kept, Others).
split_t([], _, [], []).
split_t([X|Xs], Test, Kept, Others) :-
    if_(call(Test, X), ( Kept = [X|Kept1], Others = Others1 ), ( Kept = Kept1, Others = [X|Others1] )),
    split_t(Xs, Test, Kept1, Others1).
