% Lists of options, and the command line.

%! option(?Option, +Options)
%! option(?Option, +Options, +Default)
%! select_option(?Option, +Options, -Rest)
%! select_option(?Option, +Options, -Rest, +Default)
%  Option, as Name(Value), is the first in Options with that name, and Rest is the others. If there is none, Value
%  is Default. Options may also hold Name = Value.
option(Option, Options) :- named_option(Option, Options, Found, _), Option = Found.

option(Option, Options, Default) :-
    ( named_option(Option, Options, Found, _) -> Option = Found ; arg(1, Option, Default) ).

select_option(Option, Options, Rest) :-
    named_option(Option, Options, Found, Written),
    Option = Found,
    selectchk(Written, Options, Rest).

select_option(Option, Options, Rest, Default) :-
    (   named_option(Option, Options, _, _)
    ->  select_option(Option, Options, Rest)
    ;   arg(1, Option, Default),
        Rest = Options
    ).

named_option(Option, Options, Found, Written) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   memberchk(Found, Options)
    ->  Written = Found
    ;   Found =.. [_, Value],
        Written = (Name = Value),
        memberchk(Written, Options)
    ).

%! merge_options(+New, +Old, -Merged)
%  Merged is the options of New, and those of Old whose names New lacks, sorted by name.
merge_options(New, Old, Merged) :-
    append(New, Old, All),
    maplist(system:keyed_option, All, Pairs),
    sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Merged).

keyed_option(Written, Name-Option) :-
    (   Written = (Name = Value)
    ->  Option =.. [Name, Value]
    ;   Option = Written,
        functor(Option, Name, _)
    ).

%! meta_options(+IsMeta, +Options, -Plain)
%  Plain is Options without a module before it.
meta_options(_, Options, Plain) :- strip_module(Options, _, Plain).

%! main
%  Calls the program's main/1 with the flag argv.
main :-
    (   '$hook'(_, main(Arguments), Goal)
    ->  current_prolog_flag(argv, Arguments),
        call(Goal)
    ;   existence_error(procedure, main/0)
    ).

%! argv_options(+Arguments, -Positional, -Options)
%! argv_options(+Arguments, -Positional, -Options, +Settings)
%  Options has name(Value) for each --name=Value, name(true) for --name and name(false) for --no-name. If the program
%  has facts opt_type(Flag, Name, Type), only those flags are taken, short ones too, and a value may follow its flag.
argv_options(Arguments, Positional, Options, _) :- argv_options(Arguments, Positional, Options).

argv_options(Arguments, Positional, Options) :-
    (   '$hook'(_, opt_type(Flag, Name, Type), Goal)
    ->  findall(flag(Flag, Name, Type), Goal, Flags),
        (   member(Help, ['--help', '-h', '-?']), memberchk(Help, Arguments), \+ memberchk(flag(help, _, _), Flags)
        ->  argv_usage(debug),
            halt
        ;   '$parse_flags'(Arguments, Flags, Positional, Pairs)
        )
    ;   untyped_flags(Arguments, Positional, Pairs)
    ),
    maplist(system:'$option_term'(-), Pairs, Options).

untyped_flags([], [], []).
untyped_flags([Word|Words], Positional, Pairs) :-
    (   Word == '--'
    ->  Positional-Pairs = Words-[]
    ;   '$long_flag'(Word, Written, Given)
    ->  '$underscored'(Written, Flag),
        (   Given = [Text]
        ->  ( atom_number(Text, Value) -> true ; Value = Text ),
            Pairs = [Flag-Value|Rest]
        ;   atom_concat(no_, Name, Flag)
        ->  Pairs = [Name-false|Rest]
        ;   Pairs = [Flag-true|Rest]
        ),
        untyped_flags(Words, Positional, Rest)
    ;   Positional = [Word|Rest],
        untyped_flags(Words, Rest, Pairs)
    ).

%! argv_usage(+Level)
%  Writes to user_error the flags of the program's opt_type/3, with what its opt_help/2 says of them.
argv_usage(_) :-
    '$hook'(_, opt_help(help(usage), Text), Usage),
    once(Usage),
    format(user_error, 'Usage:~w~n', [Text]),
    fail.
argv_usage(_) :-
    '$hook'(_, opt_type(Flag, Name, Type), Goal),
    call(Goal),
    ( '$hook'(_, opt_help(Name, Help), Asked), call(Asked) -> true ; Help = '' ),
    ( atom_length(Flag, 1) -> Dashes = (-) ; Dashes = '--' ),
    format(user_error, '  ~w~w ~t~20|~w ~t~32|~w~n', [Dashes, Flag, Type, Help]),
    fail.
argv_usage(_).

%! opt_arguments(+Specification, -Options, -Positional)
%! opt_parse(+Specification, +Arguments, -Options, -Positional)
%! opt_parse(+Specification, +Arguments, -Options, -Positional, +Settings)
%  Parses Arguments, or the flag argv. Specification has a list for each option, of opt(Name), shortflags(Flags),
%  longflags(Flags), type(Type), default(Value) and help(Text). Options has Name(Value) for each, or with
%  output_functor(F) among the Settings, F(Name, Value).
opt_arguments(Specification, Options, Positional) :-
    current_prolog_flag(argv, Arguments),
    opt_parse(Specification, Arguments, Options, Positional).

opt_parse(Specification, Arguments, Options, Positional) :- opt_parse(Specification, Arguments, Options, Positional, []).

opt_parse(Specification, Arguments, Options, Positional, Settings) :-
    findall(flag(Flag, Name, Type),
            (   member(Entry, Specification),
                option(opt(Name), Entry),
                option(type(Type), Entry, term),
                ( option(shortflags(Written), Entry) ; option(longflags(Written), Entry) ),
                member(Dashed, Written),
                '$underscored'(Dashed, Flag)
            ),
            Flags),
    '$parse_flags'(Arguments, Flags, Positional, Given),
    findall(Name-Default,
            (   member(Entry, Specification),
                option(opt(Name), Entry),
                \+ memberchk(Name-_, Given),
                option(default(Default), Entry, _)
            ),
            Pairs, Kept),
    option(duplicated_flags(Keep), Settings, keeplast),
    findall(Name-Value,
            (   append(Before, [Name-Value|After], Given),
                \+ ( Keep == keeplast, memberchk(Name-_, After) ),
                \+ ( Keep == keepfirst, memberchk(Name-_, Before) )
            ),
            Kept),
    option(output_functor(Functor), Settings, -),
    maplist(system:'$option_term'(Functor), Pairs, Options).

%! opt_help(+Specification, -Help)
%  Help is an atom with a line for each option in a Specification of opt_parse/4.
opt_help(Specification, Help) :- with_output_to(atom(Help), system:maplist(system:describe_option, Specification)).

describe_option(Entry) :-
    forall(( option(longflags(Flags), Entry), member(Flag, Flags) ), format('--~w ', [Flag])),
    forall(( option(shortflags(Flags), Entry), member(Flag, Flags) ), format('-~w ', [Flag])),
    option(type(Type), Entry, term),
    option(default(Default), Entry, '_'),
    option(help(Help), Entry, ''),
    ( ( atomic(Help) ; is_of_type(codes, Help) ) -> text_to_string(Help, Text) ; atomic_list_concat(Help, ' ', Text) ),
    format('~t~22|~w=~w ~t~40|~w~n', [Type, Default, Text]).

%! '$option_term'(+Functor, +Pair, -Option)
%! '$long_flag'(+Word, -Flag, -Given)
%! '$underscored'(+Dashed, -Flag)
%! '$parse_flags'(+Arguments, +Flags, -Positional, -Pairs)
'$option_term'(Functor, Name-Value, Option) :-
    ( Functor == (-) -> Option =.. [Name, Value] ; Option =.. [Functor, Name, Value] ).

'$long_flag'(Word, Flag, Given) :-
    atom_concat('--', Text, Word),
    atomic_list_concat([Flag|Parts], =, Text),
    ( Parts == [] -> Given = [] ; atomic_list_concat(Parts, =, Value), Given = [Value] ).

'$underscored'(Dashed, Flag) :- atomic_list_concat(Parts, -, Dashed), atomic_list_concat(Parts, '_', Flag).

'$parse_flags'([], _, [], []).
'$parse_flags'([Word|Words], Flags, Positional, Pairs) :-
    (   Word == '--'
    ->  Positional-Pairs = Words-[]
    ;   flag_word(Word, Flags, Flag, Given, Words, Following)
    ->  flag_value(Flag, Flags, Given, Following, Pair, Rest),
        Pairs = [Pair|Others],
        '$parse_flags'(Rest, Flags, Positional, Others)
    ;   Positional = [Word|Others],
        '$parse_flags'(Words, Flags, Others, Pairs)
    ).

% After a short flag comes its value, or more flags if it is a switch.
flag_word(Word, _, Flag, Given, Words, Words) :- '$long_flag'(Word, Dashed, Given), '$underscored'(Dashed, Flag).
flag_word(Word, Flags, Flag, Given, Words, Following) :-
    atom_chars(Word, [-, Flag|More]),
    char_type(Flag, alpha),
    (   More == []
    ->  Given-Following = []-Words
    ;   is_switch(Flag, Flags, _)
    ->  atom_chars(Next, [-|More]),
        Given-Following = []-[Next|Words]
    ;   atom_chars(Value, More),
        Given-Following = [Value]-Words
    ).

is_switch(Flag, Flags, Name) :- memberchk(flag(Flag, Name, Type), Flags), functor(Type, boolean, _).

flag_value(Flag, Flags, Given, Words, Name-Value, Rest) :-
    (   Given == [], is_switch(Flag, Flags, Name)
    ->  ( Words = [Value|Rest], is_of_type(boolean, Value) -> true ; Value-Rest = true-Words )
    ;   memberchk(flag(Flag, Name, Type), Flags)
    ->  ( append(Given, Words, [Text|Rest]) -> true ; existence_error(value_of_option, Flag) ),
        ( typed_value(Type, Text, Value) -> true ; type_error(Type, Text) )
    ;   atom_concat(no_, Switch, Flag), is_switch(Switch, Flags, Name)
    ->  Value-Rest = false-Words
    ;   existence_error(commandline_option, Flag)
    ).

typed_value(term, Text, Value) :- !, term_to_atom(Value, Text).
typed_value(string, Text, Value) :- !, atom_string(Text, Value).
typed_value(float, Text, Value) :- !, atom_number(Text, Number), Value is float(Number).
typed_value(natural, Text, Value) :- !, typed_value(positive_integer, Text, Value).
typed_value(One|Other, Text, Value) :- !, ( typed_value(One, Text, Value) ; typed_value(Other, Text, Value) ).
typed_value(Type, Text, Value) :-
    (   functor(Type, file, _)
    ->  Value = Text
    ;   ( Value = Text ; atom_number(Text, Value) ),
        is_of_type(Type, Value)
    ).
