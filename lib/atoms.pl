% More predicates on text.

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%  The same as atomic_list_concat/2 and atomic_list_concat/3.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

%! atomics_to_string(+Parts, ?String)
%! atomics_to_string(+Parts, +Separator, ?String)
%  String is Parts joined, with Separator between them.
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).

atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

%! atomic_concat(+Front, +Back, ?Atom)
%! atom_prefix(+Atom, +Prefix)
%! sub_atom_icasechk(+Atom, ?Before, +Part)
%  Atom is Front and Back; it begins with Prefix; it has Part, in whichever case, after Before characters.
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).

atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

sub_atom_icasechk(Atom, Before, Part) :-
    downcase_atom(Atom, Whole),
    downcase_atom(Part, Sought),
    once(sub_atom(Whole, Before, _, _, Sought)).

%! text_concat(?Front, ?Back, ?Whole)
%  As string_concat/3. In the dialect swi, what it finds is of the kind that it is given: a string, a list or an atom.
text_concat(Front, Back, Whole) :-
    (   '$swi',
        Texts = [Front, Back, Whole],
        \+ ( member(Text, Texts), string(Text) )
    ->  (   member(List, Texts), nonvar(List), List = [First|_]
        ->  ( integer(First) -> Spell = string_codes ; Spell = string_chars ),
            maplist(system:spelled_as(Spell), Texts, [A, B, C]),
            append(A, B, C)
        ;   atom_concat(Front, Back, Whole)
        )
    ;   string_concat(Front, Back, Whole)
    ).

spelled_as(Spell, Text, List) :- ( var(Text) -> List = Text ; call(system:Spell, Text, List) ).

%! get_string_code(+Index, +Text, ?Code)
%  As string_code/3, but an Index outside Text is an error.
get_string_code(Index, Text, Code) :-
    string_length(Text, Length),
    must_be(between(1, Length), Index),
    string_code(Index, Text, Code).

%! string_lines(?Text, ?Lines)
%  Lines lists the lines of Text, without their ends.
string_lines(Text, Lines) :-
    (   var(Text)
    ->  append(Lines, [''], Ended),
        atomics_to_string(Ended, '\n', Text)
    ;   split_string(Text, '\n', '\r', Parts),
        ( append(Whole, [Last], Parts), string_length(Last, 0) -> Lines = Whole ; Lines = Parts )
    ).

%! indent_lines(+Prefix, +Text, -Indented)
%! dedent_lines(+Text, -Dedented, +Options)
%  Puts Prefix before each line that is not blank; takes away the white space with which they all begin.
indent_lines(Prefix, Text, Indented) :-
    split_string(Text, '\n', '', Lines),
    findall(New, ( member(Line, Lines), ( indentation(Line, _) -> string_concat(Prefix, Line, New) ; New = Line ) ), All),
    atomics_to_string(All, '\n', Indented).

dedent_lines(Text, Dedented, _) :-
    split_string(Text, '\n', '', Lines),
    ( convlist(system:indentation, Lines, Depths), min_list(Depths, Least) -> true ; Least = 0 ),
    findall(New, ( member(Line, Lines), ( sub_string(Line, Least, _, 0, New) -> true ; New = '' ) ), All),
    atomics_to_string(All, '\n', Dedented).

indentation(Line, Depth) :- sub_string(Line, Depth, 1, _, Char), \+ char_type(Char, space), !.

%! term_string(?Term, ?Text, +Options)
%  As term_string/2, with the Options of read_term/2 or of write_term/2.
term_string(Term, Text, Options) :-
    (   var(Text)
    ->  format(string(Text), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(Text, Term, Options)
    ).

%! write_length(@Term, ?Length, +Options)
%  write_term/2 would write Length characters.
write_length(Term, Length, Options) :- format(codes(Codes), '~W', [Term, Options]), length(Codes, Length).

%! utf8_codes(?Codes)//
%  The bytes of Codes in UTF-8.
utf8_codes([Code|Codes]) --> utf8_code(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

utf8_code(Code) -->
    { member(More-Lead-Limit, [0-0-0x80, 1-0xc0-0x800, 2-0xe0-0x10000, 3-0xf0-0x110000]) },
    (   { var(Code) }
    ->  [First],
        { High is First - Lead, High >= 0, High << (6 * More) < Limit },
        utf8_tail(More, High, Code)
    ;   { Code < Limit, High is Code >> (6 * More), First is Lead + High },
        [First],
        utf8_tail(More, High, Code)
    ).

utf8_tail(0, Code, Code) --> !.
utf8_tail(More, High, Code) -->
    { Left is More - 1, ( var(Code) -> true ; Byte is 0x80 + (Code >> (6 * Left)) mod 64 ) },
    [Byte],
    { Byte >> 6 =:= 2, Next is High * 64 + Byte mod 64 },
    utf8_tail(Left, Next, Code).

%! string_bytes(?Text, ?Bytes, +Encoding)
%  Bytes is Text in the Encoding utf8, iso_latin_1, octet or ascii.
string_bytes(Text, Bytes, Encoding) :-
    ( var(Text) -> true ; string_codes(Text, Codes) ),
    must_be(atom, Encoding),
    (   memberchk(Encoding, [utf8, text]) -> once(utf8_codes(Codes, Bytes, []))
    ;   memberchk(Encoding, [iso_latin_1, octet, ascii]) -> Bytes = Codes, must_be(list(between(0, 255)), Bytes)
    ;   domain_error(encoding, Encoding)
    ),
    string_codes(Text, Codes).
