% Older names, from Edinburgh, Quintus and early SWI-Prolog.

%! concat(?Front, ?Back, ?Whole)
%! string_to_list(?Text, ?Codes)
%! atom_char(?Char, ?Code)
%! substring(+Text, +Start, +Length, ?Part)
%  The same as atom_concat/3, string_codes/2 and char_code/2; Part is Length characters of Text, from Start counted from 1.
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

string_to_list(Text, Codes) :- string_codes(Text, Codes).

atom_char(Char, Code) :- char_code(Char, Code).

substring(Text, Start, Length, Part) :- Before is Start - 1, sub_string(Text, Before, Length, _, Part).

%! checklist(:Goal, ?List) is calls(1)
%! sublist(:Test, +List, ?Included) is calls(1)
%  The same as maplist/2 and include/3.
checklist(Goal, List) :- maplist(Goal, List).

sublist(Test, List, Included) :- include(Test, List, Included).

%! merge(+List1, +List2, ?Merged)
%! merge_set(+Set1, +Set2, ?Union)
%  Merges two sorted lists: with their duplicates, or as ord_union/3 does.
merge(List1, List2, Merged) :- append(List1, List2, Both), msort(Both, Merged).

merge_set(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).

%! proper_list(@Term)
%! simple(@Term)
%! free_variables(@Term, ?Variables)
%! hash_term(@Term, -Hash)
%! genarg(?N, +Term, ?Argument)
%  The same as is_list/1, \+ compound(Term), term_variables/2 and term_hash/2, and as arg/3 for each N.
proper_list(Term) :- is_list(Term).

simple(Term) :- \+ compound(Term).

free_variables(Term, Variables) :- term_variables(Term, Variables).

hash_term(Term, Hash) :- term_hash(Term, Hash).

genarg(N, Term, Argument) :- functor(Term, _, Arity), between(1, Arity, N), arg(N, Term, Argument).

%! 'C'(?List, ?First, ?Rest)
%  List is First and then Rest, as old translations of grammar rules have it.
'C'([First|Rest], First, Rest).

%! pow(+Base, +Exponent, ?Power)
%! sqrt(+X, ?Y)
%! log(+X, ?Y)
%! log10(+X, ?Y)
%! sin(+X, ?Y)
%! cos(+X, ?Y)
%! tan(+X, ?Y)
%! asin(+X, ?Y)
%! acos(+X, ?Y)
%! atan(+X, ?Y)
%! atan2(+Y, +X, ?Angle)
%! floor(+X, ?Y)
%! ceiling(+X, ?Y)
%! round(+X, ?Y)
%! sign(+X, ?Y)
%  The arithmetic functions of these names, as predicates.
pow(Base, Exponent, Power) :- Power is Base ** Exponent.
sqrt(X, Y) :- Y is sqrt(X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).

%! raise_exception(+Ball)
%! on_exception(?Catcher, :Goal, :Recovery)
%  The same as throw/1 and catch/3.
raise_exception(Ball) :- throw(Ball).

on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%! unknown(-Old, +New)
%  Old is error or fail, as a call of an undefined predicate does, and New becomes it.
unknown(Old, New) :-
    current_prolog_flag(unknown, Old),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

%! flush
%! write_ln(@Term)
%! displayq(@Term)
%! display(+Stream, @Term)
%! skip_line
%! skip_line(+Stream)
%  The same as flush_output/0, writeln/1, write_canonical/1, display/1 to a Stream, and skip/1,2 for a line's end.
flush :- flush_output.

write_ln(Term) :- writeln(Term).

displayq(Term) :- write_canonical(Term).

display(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true)]).

skip_line :- skip(0'\n).

skip_line(Stream) :- skip(Stream, 0'\n).

%! sformat(-String, +Format)
%! sformat(-String, +Format, :Arguments) is calls(~)
%! swritef(-String, +Format)
%! swritef(-String, +Format, +Arguments)
%  String is what format/2 or writef/2 would write.
sformat(String, Format) :- format(string(String), Format, []).

sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

swritef(String, Format) :- swritef(String, Format, []).

swritef(String, Format, Arguments) :- with_output_to(string(String), system:writef(Format, Arguments)).

%! format_to_chars(+Format, :Arguments, -Codes) is calls(~)
%! format_to_codes(+Format, :Arguments, -Codes) is calls(~)
%! with_output_to_chars(:Goal, -Codes)
%! with_output_to_codes(:Goal, -Codes)
%! write_to_chars(@Term, -Codes)
%! write_to_codes(@Term, -Codes)
%! write_term_to_codes(@Term, -Codes, +Options)
%! atom_to_chars(+Atom, -Codes)
%! number_to_chars(+Number, -Codes)
%  Codes is what would be written. In these names, chars means codes.
format_to_chars(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
with_output_to_chars(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
write_to_chars(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).
atom_to_chars(Atom, Codes) :- atom_codes(Atom, Codes).
number_to_chars(Number, Codes) :- number_codes(Number, Codes).

%! read_from_chars(+Codes, -Term)
%! read_from_codes(+Codes, -Term)
%! read_term_from_codes(+Codes, -Term, +Options)
%! open_chars_stream(+Codes, -Stream)
%! open_codes_stream(+Codes, -Stream)
%  The same as read_term_from_atom/3 and open_string/2.
read_from_chars(Codes, Term) :- read_term_from_atom(Codes, Term, []).
read_from_codes(Codes, Term) :- read_term_from_atom(Codes, Term, []).
read_term_from_codes(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).

%! convert_time(+Stamp, -Text)
%  Text is a time as Thu Jan  1 00:00:00 1970.
convert_time(Stamp, Text) :- format_time(string(Text), '%c', Stamp).

%! is_alnum(?Code)
%! is_alpha(?Code)
%! is_ascii(?Code)
%! is_cntrl(?Code)
%! is_csym(?Code)
%! is_csymf(?Code)
%! is_digit(?Code)
%! is_endline(?Code)
%! is_graph(?Code)
%! is_lower(?Code)
%! is_newline(?Code)
%! is_period(?Code)
%! is_print(?Code)
%! is_punct(?Code)
%! is_quote(?Code)
%! is_space(?Code)
%! is_upper(?Code)
%! is_white(?Code)
%! to_lower(+Code, ?Lower)
%! to_upper(+Code, ?Upper)
%! upper_lower(?Upper, ?Lower)
%  The classes and cases of code_type/2.
is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_endline(Code) :- code_type(Code, end_of_line).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_newline(Code) :- code_type(Code, newline).
is_period(Code) :- code_type(Code, period).
is_print(Code) :- code_type(Code, print).
is_punct(Code) :- code_type(Code, punct).
is_quote(Code) :- code_type(Code, quote).
is_space(Code) :- code_type(Code, space).
is_upper(Code) :- code_type(Code, upper).
is_white(Code) :- code_type(Code, white).
to_lower(Code, Lower) :- code_type(Code, to_upper(Lower)).
to_upper(Code, Upper) :- code_type(Code, to_lower(Upper)).
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).
