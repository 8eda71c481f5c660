% Goals and clauses as data, and declarations that write clauses.

%! '$hook'(?Module, +Goal, -Qualified)
% The program defines Goal in Module. An unbound Module is the one being loaded, or else any.
'$hook'(Module, Goal, Module:Goal) :-
    functor(Goal, Name, Arity),
    once(( ( ignore(context_module(Module)) ; var(Module) ), current_predicate(Module:Name/Arity) )).

%! comma_list(?Conjunction, ?Goals)
%! semicolon_list(?Disjunction, ?Goals)
%  Goals lists the parts of a term that is joined by commas, or by semicolons.
comma_list(Conjunction, Goals) :- joined_by(',', Conjunction, Goals).

semicolon_list(Disjunction, Goals) :- joined_by(;, Disjunction, Goals).

joined_by(Name, Term, Parts) :-
    (   var(Term), nonvar(Parts)
    ->  Parts = [First|Rest],
        ( Rest == [] -> Term = First ; Term =.. [Name, First, Others], must_be(nonvar, Rest), joined_by(Name, Others, Rest) )
    ;   joined_parts(Name, Term, Parts, [])
    ).

joined_parts(Name, Term) -->
    ( { compound(Term), Term =.. [Name, Left, Right] } -> joined_parts(Name, Left), joined_parts(Name, Right) ; [Term] ).

%! mkconj(?A, ?B, -Conjunction)
%! mkdisj(?A, ?B, -Disjunction)
%  Joins two goals, and leaves out one that changes nothing.
mkconj(A, B, Conjunction) :- ( A == true -> Conjunction = B ; B == true -> Conjunction = A ; Conjunction = (A, B) ).

mkdisj(A, B, Disjunction) :-
    ( ( A == false ; A == fail ) -> Disjunction = B ; ( B == false ; B == fail ) -> Disjunction = A ; Disjunction = (A ; B) ).

%! pi_head(?Indicator, ?Head)
%! head_name_arity(?Head, ?Name, ?Arity)
%! most_general_goal(+Goal, -General)
%! extend_goal(+Goal, +Arguments, -Extended)
%  Between a goal and its name and arity; the goal with new variables; the goal with more Arguments. Modules are kept.
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator) ; nonvar(Head) ), ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator-Head = (Module:Plain)-(Module:Goal),
        pi_head(Plain, Goal)
    ;   nonvar(Indicator), Indicator = Name//Written
    ->  Arity is Written + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity,
        functor(Head, Name, Arity)
    ).

head_name_arity(Head, Name, Arity) :-
    ( subsumes_term(_:_, Head) -> Head-Name = (Module:Goal)-(Module:Plain), functor(Goal, Plain, Arity) ; functor(Head, Name, Arity) ).

most_general_goal(Goal, General) :- pi_head(Indicator, Goal), pi_head(Indicator, General).

extend_goal(Goal, Arguments, Extended) :-
    (   var(Goal)
    ->  Extended =.. [call, Goal|Arguments]
    ;   Goal = Module:Plain
    ->  Extended = Module:Longer,
        extend_goal(Plain, Arguments, Longer)
    ;   Goal =.. Parts,
        append(Parts, Arguments, All),
        Extended =.. All
    ).

%! free_variables(+Goal, @Template, +Known, -Variables)
%  Variables is Known and, before it, the variables by which bagof/3 would group the solutions of Goal.
free_variables(Goal, Template, Known, Variables) :-
    '$free_variables'(Template-Known, Goal, _, Witness),
    Witness =.. [_|Free],
    reverse(Free, Latest),
    append(Latest, Known, Variables).

%! compile_aux_clauses(+Clauses) is edits declares
%  Makes Clauses, in the module being loaded, all the clauses of their predicates, which are dynamic.
compile_aux_clauses(Clauses) :-
    context_module(Module),
    ( is_list(Clauses) -> All = Clauses ; All = [Clauses] ),
    forall(( member(Clause, All), Clause \= (:- _) ),
           (   ( Clause = (Head :- _) -> true ; Head = Clause ),
               functor(Head, Name, Arity),
               functor(General, Name, Arity),
               dynamic(Module:Name/Arity),
               retractall(Module:General)
           )),
    forall(member(Clause, All), ( Clause = (:- Goal) -> call(Module:Goal) ; assertz(Module:Clause) )).

%! thread_local(+Indicators) is edits det declares names
%! dynamic(+Indicators, +Options) is edits det declares names
%  The same as dynamic/1.
thread_local(Indicators) :- dynamic(Indicators).

dynamic(Indicators, _) :- dynamic(Indicators).

%! det(+Indicators) is pure passes errorless
%! volatile(+Indicators) is pure passes errorless
%! non_terminal(+Indicators) is pure passes errorless
%! require(+Indicators) is pure passes errorless
%! compile_predicates(+Indicators) is pure passes errorless
%! predicate_options(+Indicator, +Position, +Options) is pure passes errorless
%! license(+Name) is pure passes errorless
%! set_module(+Property) is pure passes errorless
%! set_prolog_stack(+Stack, +Property) is pure passes errorless
%! garbage_collect_atoms is pure passes errorless
%! trim_stacks is pure passes errorless
%  Accepted for compatibility, and ignored.
det(_).
volatile(_).
non_terminal(_).
require(_).
compile_predicates(_).
predicate_options(_, _, _).
license(_).
set_module(_).
set_prolog_stack(_, _).
garbage_collect_atoms.
trim_stacks.

%! concurrent_maplist(:Goal, ?List) is calls(1)
%! concurrent_maplist(:Goal, ?List1, ?List2) is calls(2)
%! concurrent_maplist(:Goal, ?List1, ?List2, ?List3) is calls(3)
%! concurrent_forall(:Condition, :Action)
%! concurrent_forall(:Condition, :Action, +Options)
%! with_mutex(+Mutex, :Goal)
%  The first solution of maplist, forall/2 or Goal. There are no threads, so the goals run one after another.
concurrent_maplist(Goal, As) :- once(maplist(Goal, As)).
concurrent_maplist(Goal, As, Bs) :- once(maplist(Goal, As, Bs)).
concurrent_maplist(Goal, As, Bs, Cs) :- once(maplist(Goal, As, Bs, Cs)).
concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, _) :- forall(Condition, Action).
with_mutex(_, Goal) :- once(Goal).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%  As setup_call_cleanup/3, if Catcher unifies with how Goal was done: exit, fail, exception(Ball) or !.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    Ending =.. [ending, !],
    setup_call_cleanup(Setup, system:noting_end(Goal, Ending), system:( Ending = ending(Catcher) -> user:Cleanup ; true )).

noting_end(Goal, Ending) :-
    '$counters'(Before, _),
    (   catch(Goal, Ball, system:( nb_setarg(1, Ending, exception(Ball)), throw(Ball) )),
        '$counters'(After, _),
        ( After =:= Before + 1 -> !, nb_setarg(1, Ending, exit) ; true )
    ;   nb_setarg(1, Ending, fail),
        fail
    ).

%! abort
%  Ends the query, by throwing '$aborted'.
abort :- throw('$aborted').
