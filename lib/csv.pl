% Comma-separated values (RFC 4180).

%! csv(?Rows)//
%! csv(?Rows, +Options)//
%  The codes of Rows such as row(a, 1). The Options are separator(Code), functor(Name), arity(Count), case(up or down),
%  skip_header(Comment), and convert, strip, match_arity and ignore_quotes with true or false.
csv(Rows) --> csv(Rows, []).

csv(Rows, Options) -->
    { csv_options(Format, Options) },
    (   { ground(Rows) }
    ->  { option(separator(Separator), Options, 0',) },
        written_rows(Rows, Separator)
    ;   skipped_header(Options),
        parsed_rows(Format, Found),
        { Rows = Found }
    ).

skipped_header(Options) -->
    { option(skip_header(Comment), Options), string_codes(Comment, Lead) },
    ( Lead -> string_without("\n", _) ; \+ eos ),
    eol,
    !,
    skipped_header(Options).
skipped_header(_) --> [].

parsed_rows(_, []) --> eos, !.
parsed_rows(Format, [Row|Rows]) --> '$csv_row'(Format, Row), parsed_rows(Format, Rows).

written_rows([], _) --> [].
written_rows([Row|Rows], Separator) -->
    { Row =.. [_|Fields] },
    written_fields(Fields, Separator),
    "\r\n",
    written_rows(Rows, Separator).

written_fields([], _) --> [].
written_fields([Field|Fields], Separator) -->
    { format(codes(Codes), '~w', [Field]) },
    (   { member(Code, [Separator|`"\n\r`]), memberchk(Code, Codes) }
    ->  "\"", doubled_quotes(Codes), "\""
    ;   Codes
    ),
    ( { Fields == [] } -> [] ; [Separator], written_fields(Fields, Separator) ).

doubled_quotes([]) --> [].
doubled_quotes([Code|Codes]) --> ( { Code == 0'" } -> "\"\"" ; [Code] ), doubled_quotes(Codes).

%! csv_options(-Format, +Options)
%! csv_read_row(+Stream, -Row, +Format)
%  Reads a Row, or end_of_file, in a Format that is made from the Options of csv//2.
csv_options(format(field(Separator, Quote, Strip, Convert, Case), Name, Arity, Match), Options) :-
    option(separator(Separator), Options, 0',),
    ( option(ignore_quotes(true), Options) -> Quote = none ; Quote = 0'" ),
    option(strip(Strip), Options, false),
    option(convert(Convert), Options, true),
    option(case(Case), Options, preserve),
    option(functor(Name), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true).

csv_read_row(Stream, Row, Format) :-
    (   at_end_of_stream(Stream)
    ->  Row = end_of_file
    ;   row_codes(Stream, Format, 0, Codes),
        '$csv_row'(Format, Found, Codes, []),
        Row = Found
    ).

% A line with an odd number of quotes goes on in the next.
row_codes(Stream, Format, Before, Codes) :-
    read_line_to_codes(Stream, Codes, Tail),
    Format = format(field(_, Quote, _, _, _), _, _, _),
    aggregate_all(count, ( Tail = [], member(Quote, Codes) ), Count),
    Quotes is Before + Count,
    ( var(Tail), Quotes mod 2 =:= 1 -> row_codes(Stream, Format, Quotes, Tail) ; Tail = [] ).

%! '$csv_row'(+Format, -Row)//
'$csv_row'(format(Field, Name, Arity, Match), Row) -->
    parsed_fields(Field, Values),
    {   length(Values, Count),
        ( ( Match == false ; Count = Arity ) -> Row =.. [Name|Values] ; domain_error(row_arity(Arity), Count) )
    }.

parsed_fields(Field, [Value|Values]) -->
    { Field = field(Separator, Quote, Strip, Convert, Case) },
    padding(Strip, Separator),
    (   [Quote]
    ->  quoted_codes(Codes),
        padding(Strip, Separator)
    ;   string_without([Separator, 0'\n, 0'\r], Padded),
        { Strip == true -> split_string(Padded, "", " \t", [Text]), string_codes(Text, Codes) ; Codes = Padded }
    ),
    { field_value(Convert, Case, Codes, Value) },
    ( [Separator] -> parsed_fields(Field, Values) ; ( eol ; "\r" ) -> { Values = [] } ).

padding(Strip, Separator) --> { Strip == true }, [Code], { Code \== Separator, code_type(Code, white) }, !, padding(Strip, Separator).
padding(_, _) --> [].

quoted_codes([0'"|Codes]) --> "\"\"", !, quoted_codes(Codes).
quoted_codes([]) --> "\"", !.
quoted_codes([Code|Codes]) --> [Code], quoted_codes(Codes).

field_value(Convert, Case, Codes, Value) :-
    ( Convert == true -> name(Plain, Codes) ; atom_codes(Plain, Codes) ),
    (   atom(Plain), Case == up
    ->  upcase_atom(Plain, Value)
    ;   atom(Plain), Case == down
    ->  downcase_atom(Plain, Value)
    ;   Value = Plain
    ).

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%! csv_read_stream(+Stream, -Rows, +Options)
%! csv_read_file_row(+File, -Row, +Options)
%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%! csv_write_stream(+Stream, +Rows, +Options)
%  Reads or writes Rows as csv//2 does, or gives each Row in turn, with its number as the option line(N). A File that
%  ends in .tsv is separated by tabs.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    file_format(File, Options, All),
    read_file_to_codes(File, Codes, []),
    csv(Found, All, Codes, []),
    Rows = Found.

csv_read_stream(Stream, Rows, Options) :- read_stream_to_codes(Stream, Codes), csv(Found, Options, Codes, []), Rows = Found.

csv_read_file_row(File, Row, Options) :-
    csv_read_file(File, Rows, Options),
    option(line(Line), Options, _),
    nth1(Line, Rows, Row).

csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options) :-
    file_format(File, Options, All),
    setup_call_cleanup(system:open(File, write, Stream), system:csv_write_stream(Stream, Rows, All), system:close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    must_be(ground, Rows),
    csv(Rows, Options, Codes, []),
    format(Stream, '~s', [Codes]).

file_format(File, Options, All) :-
    ( file_name_extension(_, tsv, File) -> append(Options, [separator(0'\t)], All) ; All = Options ).
