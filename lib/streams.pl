% Input and output beyond the standard: collecting text, whole files, and Edinburgh style.

%! with_output_to(+Sink, :Goal)
%  Runs Goal once, and puts what it writes into Sink: atom(A), string(S), codes(Cs) or chars(Cs).
with_output_to(Sink, Goal) :-
    current_output(Previous),
    '$open_memory'(Memory),
    set_output(Memory),
    (   catch(Goal, Ball, true)
    ->  Outcome = true
    ;   Outcome = fail
    ),
    set_output(Previous),
    call_cleanup(system:deliver_output(Outcome, Ball, Memory, Sink), system:close(Memory)).

deliver_output(true, Ball, Memory, Sink) :-
    (   var(Ball)
    ->  '$collected'(Memory, Sink)
    ;   throw(Ball)
    ).

%! read_stream_to_codes(+Stream, -Codes)
%  Codes is all that is left of Stream.
read_stream_to_codes(Stream, Codes) :-
    (   is_stream(Stream),
        stream_property(Stream, type(binary))
    ->  read_rest(Stream, binary, Codes)
    ;   read_rest(Stream, text, Codes)
    ).

read_rest(Stream, Type, Codes) :-
    ( Type == text -> get_code(Stream, Code) ; get_byte(Stream, Code) ),
    (   Code =:= -1
    ->  Codes = []
    ;   Codes = [Code|Rest],
        read_rest(Stream, Type, Rest)
    ).

%! read_stream_to_codes(+Stream, -Codes, ?Tail)
%! read_line_to_codes(+Stream, -Codes, ?Tail)
%  Codes is the rest of Stream, or its next line with the line's end, before Tail. At the end of Stream, a line's Tail is [].
read_stream_to_codes(Stream, Codes, Tail) :- read_stream_to_codes(Stream, All), append(All, Tail, Codes).

read_line_to_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Codes-Tail = []-[]
    ;   Codes = [Code|Rest],
        ( Code =:= 0'\n -> Rest = Tail ; read_line_to_codes(Stream, Rest, Tail) )
    ).

%! copy_stream_data(+From, +To)
%  Writes all that is left of the stream From to the stream To.
copy_stream_data(From, To) :-
    read_stream_to_codes(From, Codes),
    ( stream_property(To, type(binary)) -> maplist(system:put_byte(To), Codes) ; format(To, '~s', [Codes]) ).

%! line_count(+Stream, -Line)
%! line_position(+Stream, -Column)
%! character_count(+Stream, -Count)
%  Where Stream is: in which Line, from 1, in which Column, from 0, and after how many characters.
line_count(Stream, Line) :- '$place'(Stream, Line, _, _).

line_position(Stream, Column) :- '$place'(Stream, _, Column, _).

character_count(Stream, Count) :- '$place'(Stream, _, _, Count).

%! current_stream(?File, ?Mode, ?Stream)
%  Stream is open on File in this Mode.
current_stream(File, Mode, Stream) :- stream_property(Stream, file_name(File)), stream_property(Stream, mode(Mode)).

%! read_string(+Stream, ?Length, -Text)
%  Text is the next Length characters of Stream, as a string. If Length is unbound, it is all that is left.
read_string(Stream, Length, Text) :-
    (   var(Length)
    ->  read_stream_to_codes(Stream, Codes),
        length(Codes, Length)
    ;   read_some(Length, Stream, Codes)
    ),
    string_codes(Text, Codes).

read_some(Count, Stream, Codes) :-
    (   Count > 0,
        get_code(Stream, Code),
        Code >= 0
    ->  Codes = [Code|Rest],
        Left is Count - 1,
        read_some(Left, Stream, Rest)
    ;   Codes = []
    ).

%! read_string(+Stream, +Separators, +Padding, -Separator, -Text)
%  Reads up to a character of Separators, whose code is Separator, or to the end, which is -1. Text is what came
%  before, without Padding at its ends.
read_string(Stream, Separators, Padding, Separator, Text) :-
    string_codes(Separators, Stops),
    read_until(Stream, [-1|Stops], Stop, Codes),
    string_codes(Padded, Codes),
    split_string(Padded, '', Padding, [Text]),
    Separator = Stop.

read_until(Stream, Stops, Stop, Codes) :-
    get_code(Stream, Code),
    (   memberchk(Code, Stops)
    ->  Stop = Code,
        Codes = []
    ;   Codes = [Code|Rest],
        read_until(Stream, Stops, Stop, Rest)
    ).

%! read_file_to_string(+File, -Text, +Options)
%  As read_file_to_codes/3, but Text is a string.
read_file_to_string(File, Text, Options) :-
    read_file_to_codes(File, Codes, Options),
    string_codes(Text, Codes).

%! read_file_to_codes(+File, -Codes, +Options)
%  Codes is the text of File, opened with the Options of open/4.
read_file_to_codes(File, Codes, Options) :-
    '$open_source'(File, Stream, Options),
    read_stream_to_codes(Stream, All),
    close(Stream),
    Codes = All.

%! '$open_source'(+Spec, -Stream, +Options)
'$open_source'(Spec, Stream, Options) :-
    (   '$swi', absolute_file_name(Spec, Found, [access(read), file_errors(fail)|Options])
    ->  File = Found
    ;   File = Spec
    ),
    open(File, read, Stream, Options).

%! read_file_to_terms(+File, -Terms, +Options)
%  Terms lists the terms in File, opened with the Options of open/4.
read_file_to_terms(File, Terms, Options) :-
    setup_call_cleanup(system:'$open_source'(File, Stream, Options),
                       system:read_terms(Stream, Terms),
                       system:close(Stream)).

read_terms(Stream, Terms) :-
    read(Stream, Term),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|Rest],
        read_terms(Stream, Rest)
    ).

%! phrase_from_file(:Grammar, +File) is calls(//)
%! phrase_from_file(:Grammar, +File, +Options) is calls(//)
%! phrase_from_stream(:Grammar, +Stream) is calls(//)
%  The codes of File, or all that is left of Stream, are a phrase of Grammar.
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :- read_file_to_codes(File, Codes, Options), phrase(Grammar, Codes).

phrase_from_stream(Grammar, Stream) :- read_stream_to_codes(Stream, Codes), phrase(Grammar, Codes).

%! stream_to_lazy_list(+Stream, -Codes)
%  The same as read_stream_to_codes/2.
stream_to_lazy_list(Stream, Codes) :- read_stream_to_codes(Stream, Codes).

%! read_clause(+Stream, -Term, +Options)
%! portray_clause(+Stream, @Clause, +Options)
%! listing(+What, +Options) is names
%  The same as read_term/3, portray_clause/2 and listing/1.
read_clause(Stream, Term, Options) :- read_term(Stream, Term, Options).

portray_clause(Stream, Clause, _) :- portray_clause(Stream, Clause).

listing(What, _) :- listing(What).

%! see(+File)
%! seeing(-Stream)
%! seen
%  Edinburgh input. see/1 makes File, a stream or user the current input, seeing/1 gives that, and seen/0 closes it.
see(File) :-
    '$edinburgh_stream'(File, read, Stream),
    set_input(Stream).

seeing(Name) :-
    current_input(Stream),
    '$edinburgh_name'(Stream, user_input, Name).

seen :-
    current_input(Stream),
    close(Stream).

%! tell(+File)
%! append(+File)
%! telling(-Stream)
%! told
%  Edinburgh output. tell/1 makes File, a stream or user the current output, and append/1 does so from the end of
%  File. telling/1 gives the current output, and told/0 closes it.
tell(File) :-
    '$edinburgh_stream'(File, write, Stream),
    set_output(Stream).

append(File) :-
    '$edinburgh_stream'(File, append, Stream),
    set_output(Stream).

telling(Name) :-
    current_output(Stream),
    '$edinburgh_name'(Stream, user_output, Name).

told :-
    current_output(Stream),
    close(Stream).

%! '$edinburgh_stream'(+File, +Mode, -Stream)
%! '$edinburgh_name'(+Stream, +Standard, -Name)
% Its own streams are told from those of open/3 by their action at the end.
'$edinburgh_stream'(File, Mode, Stream) :-
    (   File == user
    ->  ( Mode == read -> Stream = user_input ; Stream = user_output )
    ;   is_stream(File)
    ->  Stream = File
    ;   atom(File),
        stream_property(Stream, file_name(File)),
        stream_property(Stream, mode(Mode)),
        stream_property(Stream, eof_action(reset))
    ->  true
    ;   open(File, Mode, Stream, [eof_action(reset)])
    ).

'$edinburgh_name'(Stream, Standard, Name) :-
    (   stream_property(Stream, alias(Standard))
    ->  Name = user
    ;   Name = Stream
    ).

%! get0(?Code)
%! get0(+Stream, ?Code)
%  As get_code/1 and get_code/2.
get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

%! get(?Code)
%! get(+Stream, ?Code)
%  Reads the code of the next character that is not layout, or -1.
get(Code) :-
    current_input(Stream),
    get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0, Next =< 32
    ->  get(Stream, Code)
    ;   Code = Next
    ).

%! skip(+Code)
%! skip(+Stream, +Code)
%  Reads up to and including the next character with this code.
skip(Code) :-
    current_input(Stream),
    skip(Stream, Code).

skip(Stream, Code) :-
    get_code(Stream, Next),
    (   ( Next =:= Code ; Next =:= -1 )
    ->  true
    ;   skip(Stream, Code)
    ).

%! put(+Character)
%! put(+Stream, +Character)
%  Writes a character, given as an atom or as an expression for its code.
put(Character) :-
    current_output(Stream),
    put(Stream, Character).

put(Stream, Character) :-
    (   atom(Character)
    ->  put_char(Stream, Character)
    ;   Code is Character,
        put_code(Stream, Code)
    ).

%! display(@Term)
%  Writes Term without operators.
display(Term) :- write_term(Term, [ignore_ops(true)]).

%! ttyflush
%  Flushes user_output.
ttyflush :- flush_output(user_output).

%! writef(+Format)
%! writef(+Format, +Arguments)
%  Writes Format with an argument for each %w, %d, %p, %s (a list of codes), %n (a code) and %Nl, %Nr or %Nc (to the
%  left, right or centre of N columns), and two for %r (a term and how often). It also obeys %f, \n, \l, \r, \t, \\, \% and \65.
writef(Format) :- writef(Format, []).

writef(Format, Arguments) :- string_chars(Format, Chars), write_pieces(Chars, Arguments).

write_pieces([], _).
write_pieces([Char|Chars], Arguments) :-
    (   Char == '%', write_field(Chars, Rest, Arguments, Others)
    ->  write_pieces(Rest, Others)
    ;   Char == (\), escaped_char(Chars, Rest, Escaped)
    ->  put_char(Escaped),
        write_pieces(Rest, Arguments)
    ;   put_char(Char),
        write_pieces(Chars, Arguments)
    ).

write_field([w|Rest], Rest, [Term|Others], Others) :- write(Term).
write_field([d|Rest], Rest, [Term|Others], Others) :- write(Term).
write_field([p|Rest], Rest, [Term|Others], Others) :- print(Term).
write_field([s|Rest], Rest, [Text|Others], Others) :- format('~s', [Text]).
write_field([n|Rest], Rest, [Code|Others], Others) :- put_code(Code).
write_field([r|Rest], Rest, [Term, Times|Others], Others) :- forall(between(1, Times, _), write(Term)).
write_field([f|Rest], Rest, Others, Others) :- flush_output.
write_field(Chars, Rest, [Term|Others], Others) :-
    leading_number(Chars, [Letter|Rest], Width),
    format(atom(Text), '~w', [Term]),
    atom_length(Text, Length),
    Room is max(0, Width - Length),
    downcase_atom(Letter, Side),
    memberchk(Side-Before, [l-0, r-Room, c-Room//2]),
    tab(Before),
    write(Text),
    tab(Room - Before).

escaped_char([Letter|Rest], Rest, Char) :-
    memberchk(Letter-Char, [n-'\n', l-'\n', r-'\r', t-'\t', (\)-(\), '%'-'%']).
escaped_char(Chars, Rest, Char) :- leading_number(Chars, Rest, Code), char_code(Char, Code).

leading_number(Chars, Rest, Number) :- leading_digits(Chars, Rest, [First|Digits]), number_chars(Number, [First|Digits]).

leading_digits(Chars, Rest, Digits) :-
    (   Chars = [Digit|Later], char_type(Digit, digit)
    ->  Digits = [Digit|Others],
        leading_digits(Later, Rest, Others)
    ;   Rest-Digits = Chars-[]
    ).

%! ansi_format(+Attributes, +Format, :Arguments) is calls(~)
%  As format/2. The Attributes, such as a colour, are ignored.
ansi_format(_, Format, Arguments) :- format(Format, Arguments).

%! get_single_char(-Code)
%  Waits for one key, and does not show it. If the input is no terminal, it is the first character of a line that is not blank.
get_single_char(Code) :-
    (   '$key'(Key)
    ->  true
    ;   read_line_to_codes(user_input, Line),
        ( Line == end_of_file -> Key = -1 ; member(Key, Line), Key > 32 -> true ; Key = 0'\n )
    ),
    Code = Key.

%! tty_clear
%  Clears the terminal.
tty_clear :- write(user_output, '\e[H\e[2J').

%! prompt(?Old, +New)
%! prompt1(+Prompt)
%  Accepted for compatibility: the prompt for a line of the terminal does not change.
prompt('|: ', _).

prompt1(_).
