% Counters, fresh names and timing.

%! flag(+Key, -Old, +New)
%  Old is the value of the counter Key, which starts at 0. It becomes New: an atom, or the value of an expression.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

%! gensym(+Base, -Atom)
%! reset_gensym(+Base)
%  Atom is Base followed by 1, the next time by 2, and so on until a reset.
gensym(Base, Atom) :-
    atom_concat('$gensym_', Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atomic_list_concat([Base, Number], Atom).

reset_gensym(Base) :- atom_concat('$gensym_', Base, Key), set_flag(Key, 0).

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

%! debug(+Topic)
%! nodebug(+Topic)
%! debugging(+Topic)
%! debug(+Topic, +Format, :Arguments) is calls(~)
%  Turns a Topic on or off; tests it; writes a line to user_error, as format/2 would, while it is on.
debug(Topic) :- ( debugging(Topic) -> true ; recordz('$debugging', Topic) ).

nodebug(Topic) :- forall(recorded('$debugging', Topic, Reference), erase(Reference)).

debugging(Topic) :- once(recorded('$debugging', Topic)).

debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic)
    ->  print_message(informational, format(Format, Arguments))
    ;   true
    ).

%! trace
%! notrace
%  There is no tracer: trace/0 says so, and names the commands that show a derivation.
trace :- print_message(warning, format('there is no tracer; `:tree QUERY` draws a derivation', [])).

notrace.
