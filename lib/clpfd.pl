% Constraints over the integers, as far as they rest on those of src/constraints/fd.

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#=, #\=, #<, #=<, #>, #>=, in, ins, in_set]).
:- op(450, xfx, ..).
:- op(150, fx, #).

%! '$optimize'(Objectives, Options, Variables) is constrains
% The solutions of each cost in turn, each in the order of the other options.
'$optimize'([], Options, Variables) :- labeling(Options, Variables).
'$optimize'([Objective|Objectives], Options, Variables) :-
    ( Objective = min(Expression) -> Cost #= Expression ; Objective = max(Expression), Cost #= -Expression ),
    by_cost(Cost, Objectives, Options, Variables).
by_cost(Cost, Objectives, Options, Variables) :-
    functor(Best, best, 1),
    (   labeling(['$below'(Cost, Best)|Options], Variables),
        ( var(Cost) -> throw(error(instantiation_error, context(labeling/2, _))) ; nb_setarg(1, Best, Cost) ),
        fail
    ;   arg(1, Best, Least),
        integer(Least)
    ),
    (   Cost = Least,
        '$optimize'(Objectives, Options, Variables)
    ;   Cost #> Least,
        by_cost(Cost, Objectives, Options, Variables)
    ).

%! #=(?Left, ?Right, ?Truth) is constrains
%! #<(?Left, ?Right, ?Truth) is constrains
%  Truth is true if the comparison holds, and false if not: a reified test for if_/3.
#=(Left, Right, Truth) :- Left #= Right #<==> Bit, bit_truth(Bit, Truth).
bit_truth(0, false).
bit_truth(1, true).

#<(Left, Right, Truth) :- Left #< Right #<==> Bit, bit_truth(Bit, Truth).

%! chain(+Variables, +Relation) is pure moded det constrains opaque
%  Each of the Variables stands in Relation to the next: #=, #=<, #>=, #< or #>.
chain(Variables, Relation) :-
    Variables ins inf..sup,
    must_be(nonvar, Relation),
    (   memberchk(Relation, [#=, #=<, #>=, #<, #>])
    ->  chained(Variables, Relation)
    ;   throw(error(domain_error(chain_relation, Relation), context(chain/2, _)))
    ).
chained([], _).
chained([X|Xs], Relation) :- ( Xs = [Y|_] -> sum([X], Relation, Y) ; true ), chained(Xs, Relation).

%! lex_chain(+Lists) is pure moded det constrains opaque
%  The Lists of variables, all of one length, are in lexicographic order. Neighbours may be equal.
lex_chain(Lists) :- must_be(list(list), Lists), lex_ordered(Lists).
lex_ordered([]).
lex_ordered([Xs|Lists]) :-
    Xs ins inf..sup,
    lex_ordered(Lists),
    ( Lists = [Ys|_] -> lex_at_most(Xs, Ys, 1) ; true ).
lex_at_most([], [], 1).
lex_at_most([X|Xs], [Y|Ys], Truth) :- lex_at_most(Xs, Ys, Rest), X #< Y + Rest #<==> Truth.

%! global_cardinality(+Variables, +Pairs, +Options) is pure moded det constrains opaque
%  As global_cardinality/2. With the option cost(Cost, Matrix), Cost is the sum of the entries that have
%  a row for each variable and a column for its key.
global_cardinality(Variables, Pairs, Options) :-
    must_be(list, Options),
    global_cardinality(Variables, Pairs),
    (   member(Option, Options), nonvar(Option), Option = cost(Cost, Matrix)
    ->  must_be(list(list(integer)), Matrix),
        pairs_keys(Pairs, Keys),
        key_costs(Variables, Matrix, Keys, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).
key_costs([], [], _, []).
key_costs([X|Xs], [Row|Rows], Keys, [Cost|Costs]) :-
    transpose([Keys, Row], Table),
    tuples_in([[X, Cost]], Table),
    key_costs(Xs, Rows, Keys, Costs).

%! cumulative(+Tasks) is pure moded det constrains opaque
%  The same as cumulative(Tasks, [limit(1)]).
cumulative(Tasks) :- cumulative(Tasks, []).

%! disjoint2(+Rectangles) is pure moded det constrains opaque
%  No two of the Rectangles overlap. Each is a term with any name and the arguments X, Width, Y and Height.
disjoint2(Rectangles) :- must_be(list, Rectangles), rectangles_apart(Rectangles, []).
rectangles_apart([], _).
rectangles_apart([Rectangle|Rectangles], Earlier) :-
    (   must_be(compound, Rectangle), Rectangle =.. [_|Sides], Sides = [_, _, _, _]
    ->  Sides ins inf..sup
    ;   throw(error(domain_error(rectangle, Rectangle), context(disjoint2/1, _)))
    ),
    apart_from(Earlier, Sides),
    rectangles_apart(Rectangles, [Sides|Earlier]).
apart_from([], _).
apart_from([[X, W, Y, H]|Others], [X1, W1, Y1, H1]) :-
    X + W #=< X1 #\/ X1 + W1 #=< X #\/ Y + H #=< Y1 #\/ Y1 + H1 #=< Y,
    apart_from(Others, [X1, W1, Y1, H1]).

%! automaton(+Signature, +Nodes, +Arcs) is pure moded det constrains opaque
%  The integers of Signature lead from a source(Node) to a sink(Node) of Nodes, along Arcs arc(From, Integer, To).
automaton(Signature, Nodes, Arcs) :- automaton(Signature, _, Signature, Nodes, Arcs, [], [], _).

%! automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals) is pure moded det constrains opaque
%  As automaton/3, with Counters that go from Initials to Finals. An arc(From, Integer, To, Expressions) gives their next
%  values, in terms of Counters and of the variables of Template, which stands for the element of Sequence at that step.
automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    must_be(list(nonvar), Nodes), must_be(list(nonvar), Arcs), must_be(list, Counters),
    Signature ins inf..sup,
    ( var(Sequence) -> Sequence = Signature ; true ),
    arc_rows(Arcs, Counters, 1, States, Rows, Updates),
    state_among(Nodes, source, States, First),
    state_among(Nodes, sink, States, Last),
    ( Counters == [] -> Columns = [] ; transpose(Updates, Columns) ),
    automaton_steps(Signature, Sequence, t(Template, Counters, Columns), First, Last, Initials, Finals, Tuples),
    (   Counters == []
    ->  findall([From, Label, To], member([From, Label, To, _], Rows), Table)
    ;   Table = Rows
    ),
    tuples_in(Tuples, Table).
arc_rows([], _, _, _, [], []).
arc_rows([Arc|Arcs], Counters, Number, States, [[I, Label, J, Number]|Rows], [Update|Updates]) :-
    (   Arc = arc(From, Label, To) -> Update = Counters
    ;   Arc = arc(From, Label, To, Update) -> true
    ;   throw(error(domain_error(automaton_arc, Arc), _))
    ),
    state_number(States, From, 0, I),
    state_number(States, To, 0, J),
    Next is Number + 1,
    arc_rows(Arcs, Counters, Next, States, Rows, Updates).
% The list of states is open, and grows.
state_number(States, State, Here, Number) :-
    (   var(States) -> States = [State|_], Number = Here
    ;   States = [Known|_], Known == State -> Number = Here
    ;   States = [_|Rest], Next is Here + 1, state_number(Rest, State, Next, Number)
    ).
state_among(Nodes, Role, States, X) :- state_numbers(Nodes, Role, States, Numbers), list_to_fdset(Numbers, Set), X in Set.
state_numbers([], _, _, []).
state_numbers([Node|Nodes], Role, States, Numbers) :-
    ( Node =.. [Role, State] -> state_number(States, State, 0, Number), Numbers = [Number|Rest] ; Numbers = Rest ),
    state_numbers(Nodes, Role, States, Rest).
automaton_steps([], _, _, State, State, Values, Values, []).
automaton_steps([Label|Labels], [Element|Elements], Pattern, State, Last, Values, Finals, [[State, Label, Next|Arc]|Tuples]) :-
    (   Pattern = t(_, [], _)
    ->  Arc = [], Later = Values
    ;   Arc = [Number],
        copy_term_nat(Pattern, t(Element, Values, Columns)),
        next_counters(Columns, Number, Later)
    ),
    automaton_steps(Labels, Elements, Pattern, Next, Last, Later, Finals, Tuples).
next_counters([], _, []).
next_counters([Expressions|Columns], Arc, [Value|Values]) :-
    expression_values(Expressions, Choices),
    element(Arc, Choices, Value),
    next_counters(Columns, Arc, Values).
expression_values([], []).
expression_values([Expression|Expressions], [Value|Values]) :- Value #= Expression, expression_values(Expressions, Values).

%! transpose(+Rows, ?Columns)
%  Columns has a list for each position in the Rows, which are lists of one length.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    ( Rows = [First|_] -> columns_of(First, Rows, Columns) ; Columns = [] ).
columns_of([], Rows, []) :- \+ memberchk([_|_], Rows).
columns_of([_|Count], Rows, [Column|Columns]) :- first_column(Rows, Column, Rests), columns_of(Count, Rests, Columns).
first_column([], [], []).
first_column([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :- first_column(Rows, Column, Rests).

%! in_set(?Variable, +Set) is pure moded det constrains opaque
%  Variable is in Set.
Variable in_set Set :- Variable in Set.

%! fd_set(@Variable, ?Set) is constrains
%  Set has the values that Variable may take.
fd_set(Variable, Set) :- fd_dom(Variable, Set).

%! is_fdset(@Term)
%  True if Term is a set of integers, as range_to_fdset/2 makes it.
is_fdset(Term) :- ground(Term), catch(range_to_fdset(Term, Term), error(domain_error(_, _), _), fail).

%! empty_fdset(?Set)
%  Set has no integer.
empty_fdset(1..0).

%! empty_interval(+Low, +High)
%  No integer lies from Low to High, which may be inf or sup.
empty_interval(Low, High) :- ( ( Low == sup ; High == inf ) -> true ; range_to_fdset(Low..High, 1..0) ).

%! fdset_interval(?Set, ?Low, ?High)
%  Set has the integers from Low to High, and is not empty.
fdset_interval(Set, Low, High) :- Set = Low..High, \+ empty_interval(Low, High).

%! fdset_singleton(?Set, ?Element)
%  Set has Element alone.
fdset_singleton(Element..Element, Element).

%! fdset_parts(?Set, ?Low, ?High, ?Rest)
%  Set is the integers from Low to High, and after a gap those of Rest.
fdset_parts(Set, Low, High, Rest) :-
    (   var(Set)
    ->  \+ empty_interval(Low, High), range_to_fdset(Low..High \/ Rest, Set)
    ;   true
    ),
    first_range(Set, Low, High),
    fdset_subtract(Set, Low..High, Rest).
first_range(Set, Low, High) :-
    (   Set = Earlier \/ _ -> first_range(Earlier, Low, High)
    ;   integer(Set) -> Low = Set, High = Set
    ;   fdset_interval(Set, Low, High)
    ).

%! fdset_min(+Set, ?Least)
%! fdset_max(+Set, ?Greatest)
%! fdset_size(+Set, ?Size)
%  The least member of Set or inf, the greatest or sup, and their number or sup.
fdset_min(Set, Least) :- fdset_parts(Set, Least, _, _).

fdset_max(Set, Greatest) :- findall(Found, ( X in Set, fd_sup(X, Found) ), [Greatest]).

fdset_size(Set, Size) :- findall(Found, ( X in Set -> fd_size(X, Found) ; Found = 0 ), [Size]).

%! list_to_fdset(+Integers, ?Set)
%! fdset_to_list(+Set, ?Integers)
%! fdset_to_range(+Set, ?Domain)
%  Set has the values of a list of Integers, or of a Domain.
list_to_fdset(Integers, Set) :- must_be(list(integer), Integers), fdset_union(Integers, Set).

fdset_to_list(Set, Integers) :- fdset_size(Set, Size), integer(Size), findall(X, fdset_member(X, Set), Integers).

fdset_to_range(Set, Domain) :- range_to_fdset(Set, Domain).

%! fdset_member(?Element, +Set) is constrains
%  Element is in Set. Unless it is given, Set must be finite.
fdset_member(Element, Set) :- Element in Set, indomain(Element).

%! fdset_add_element(+Set, +Element, ?Larger)
%! fdset_del_element(+Set, +Element, ?Smaller)
%  Set with Element, and without it.
fdset_add_element(Set, Element, Larger) :- range_to_fdset(Set \/ Element, Larger).

fdset_del_element(Set, Element, Smaller) :- fdset_subtract(Set, Element, Smaller).

%! fdset_union(+A, +B, ?Union)
%! fdset_union(+Sets, ?Union)
%! fdset_intersection(+A, +B, ?Intersection)
%! fdset_subtract(+A, +B, ?Difference)
%! fdset_complement(+Set, ?Complement)
%  The operations on sets of integers.
fdset_union(A, B, Union) :- range_to_fdset(A \/ B, Union).

fdset_union(Sets, Union) :- must_be(list, Sets), joined_sets(Sets, 1..0, Domain), range_to_fdset(Domain, Union).
joined_sets([], Domain, Domain).
joined_sets([Set|Sets], Earlier, Domain) :- joined_sets(Sets, Earlier \/ Set, Domain).

fdset_intersection(A, B, Intersection) :- fdset_subtract(A, \ B, Intersection).

fdset_subtract(A, B, Difference) :- range_to_fdset(\ (\ A \/ B), Difference).

fdset_complement(Set, Complement) :- range_to_fdset(\ Set, Complement).

%! fdset_eq(+A, +B)
%! fdset_subset(+A, +B)
%! fdset_disjoint(+A, +B)
%! fdset_intersect(+A, +B)
%  Two sets of integers are equal, the first lies within the second, they share no member, or they share one.
fdset_eq(A, B) :- range_to_fdset(A, Set), range_to_fdset(B, Set).

fdset_subset(A, B) :- fdset_subtract(A, B, 1..0).

fdset_disjoint(A, B) :- fdset_intersection(A, B, 1..0).

fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).
