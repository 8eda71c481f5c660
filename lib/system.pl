% Counters, fresh names and timing.

%! flag(+Key, -Old, +New)
%  Old is the value of the counter Key, which starts at 0. It becomes New: an atom, or the value of an expression.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

%! gensym(+Base, -Atom)
%! reset_gensym(+Base)
%! reset_gensym
%  Atom is Base followed by 1, the next time by 2, and so on until a reset.
gensym(Base, Atom) :-
    gensym_key(Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atomic_list_concat([Base, Number], Atom).

gensym_key(Base, Key) :- get_flag('$gensym', Round), atomic_list_concat(['$gensym', Round, Base], '_', Key).

reset_gensym(Base) :- gensym_key(Base, Key), set_flag(Key, 0).

reset_gensym :- flag('$gensym', Round, Round + 1).

%! nb_linkval(+Name, @Value)
%! nb_linkarg(+N, +Term, @Value)
%  The same as nb_setval/2 and nb_setarg/3.
nb_linkval(Name, Value) :- nb_setval(Name, Value).

nb_linkarg(N, Term, Value) :- nb_setarg(N, Term, Value).

%! time(:Goal)
%  Calls Goal, and tells on user_error what each solution, or its failure, has cost.
time(Goal) :-
    statistics(inferences, Inferences),
    statistics(cputime, Time),
    (   catch(Goal, Ball, true)
    *-> '$report_cost'(Inferences, Time),
        ( var(Ball) -> true ; throw(Ball) )
    ;   '$report_cost'(Inferences, Time),
        fail
    ).

'$report_cost'(Inferences0, Time0) :-
    statistics(inferences, Inferences),
    statistics(cputime, Time),
    format(user_error, '% ~D inferences, ~3f seconds of CPU~n', [Inferences - Inferences0, Time - Time0]).

%! statistics
%  Tells on user_error what has been used since the start.
statistics :-
    statistics(inferences, Inferences),
    statistics(cputime, Time),
    statistics(memory, Bytes),
    format(user_error, '% ~D inferences, ~3f seconds of CPU, ~D bytes in use~n', [Inferences, Time, Bytes]).

%! notrace(:Goal)
%  Calls Goal once, with the tracer off.
notrace(Goal) :- ( tracing -> setup_call_cleanup(notrace, once(Goal), trace) ; once(Goal) ).
