% Messages for the user, and for debugging.

%! print_message(+Kind, +Message)
%  Writes Message to user_error if Kind is error, warning, informational or help, unless the program's message_hook/3
%  takes it. It is put into words by the program's prolog:message//1, or it is format(Format, Arguments) or an error.
print_message(Kind, Message) :-
    '$message_lines'(Message, Lines),
    (   '$hook'(user, message_hook(Message, Kind, Lines), Hook), call(Hook)
    ->  true
    ;   '$message_prefix'(Kind, _)
    ->  print_message_lines(user_error, kind(Kind), Lines)
    ;   true
    ).

%! '$message_prefix'(?Kind, ?Prefix)
%! '$message_lines'(+Message, -Lines)
'$message_prefix'(error, 'error: ').
'$message_prefix'(warning, 'warning: ').
'$message_prefix'(informational, '% ').
'$message_prefix'(help, '').

'$message_lines'(Message, Lines) :-
    (   nonvar(Message), current_module(prolog), own_lines(Message, Lines)
    ->  true
    ;   subsumes_term(format(_, _), Message)
    ->  Message = format(Format, Arguments),
        Lines = [Format-Arguments]
    ;   subsumes_term(error(_, _), Message)
    ->  '$explain'(Message, Text),
        Lines = ['~a'-[Text]]
    ;   Lines = ['~q'-[Message]]
    ).

own_lines(Message, Lines) :- '$hook'(prolog, message(Message, Lines, []), Rule), call(Rule).
own_lines(error(Formal, _), Lines) :- nonvar(Formal), '$hook'(prolog, error_message(Formal, Lines, []), Rule), call(Rule).

%! print_message_lines(+Stream, +Prefix, +Lines)
%  Writes a list of Format, Format-Arguments, ansi(Style, Format, Arguments), nl and flush, with Prefix, which may be
%  kind(Kind), before each line.
print_message_lines(Stream, Prefix, Lines) :-
    ( Prefix = kind(Kind) -> ( '$message_prefix'(Kind, Lead) -> true ; Lead = '' ) ; Lead = Prefix ),
    ( Lines = [at_same_line|_] -> true ; format(Stream, Lead, []) ),
    forall(member(Piece, Lines), message_piece(Piece, Stream, Lead)),
    ( last(Lines, flush) -> true ; nl(Stream) ).

message_piece(nl, Stream, Lead) :- !, nl(Stream), format(Stream, Lead, []).
message_piece(flush, Stream, _) :- !, flush_output(Stream).
message_piece(at_same_line, _, _) :- !.
message_piece(ansi(_, Format, Arguments), Stream, _) :- !, format(Stream, Format, Arguments).
message_piece(url(Place), Stream, _) :- !, write(Stream, Place).
message_piece(Format-Arguments, Stream, _) :- !, format(Stream, Format, Arguments).
message_piece(Format, Stream, _) :- format(Stream, Format, []).

%! message_to_string(+Message, -Text)
%  Text is the words in which print_message/2 would put Message.
message_to_string(Message, Text) :-
    '$message_lines'(Message, Lines),
    append(Lines, [flush], Unended),
    with_output_to(string(Text), system:( current_output(Stream), print_message_lines(Stream, '', Unended) )).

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
    ->  format(atom(Text), Format, Arguments),
        format(user_error, '% ~a~n', [Text])
    ;   true
    ).

%! print_term(@Term, +Options)
%  Writes Term with quotes. What does not fit before right_margin(Column) gets a line to each argument. It goes to
%  output(Stream), or to the current output.
print_term(Term, Options) :-
    current_output(Current),
    option(output(Stream), Options, Current),
    option(right_margin(Margin), Options, 72),
    must_be(acyclic, Term),
    lay_out_term(Stream, Margin, Term).

lay_out_term(Stream, Margin, Term) :-
    Options = [quoted(true), numbervars(true), portray(true), priority(999)],
    line_position(Stream, Column),
    write_length(Term, Length, Options),
    (   Column + Length > Margin, compound(Term), opened_term(Term, Opening, [First|Others], Closing)
    ->  write(Stream, Opening),
        line_position(Stream, Indent),
        lay_out_term(Stream, Margin, First),
        forall(member(Next, Others), ( format(Stream, ',~n~*c', [Indent, 32]), lay_out_term(Stream, Margin, Next) )),
        format(Stream, '~n~*c~a', [Column, 32, Closing])
    ;   write_term(Stream, Term, Options)
    ).

opened_term(List, '[ ', List, ']') :- is_list(List), !.
opened_term(Term, Opening, Arguments, ')') :-
    Term \= [_|_],
    Term =.. [Name|Arguments],
    \+ current_op(_, _, Name),
    format(atom(Opening), '~q(', [Name]).
