% Term expansion, and grammar rules for text in codes, as in SWI-Prolog's dcg/basics and dcg/high_order.

%! expand_term(+Term, -Expanded)
%  Rewrites Term as loading does: by the program's term_expansion/2, and then grammar rules into clauses.
expand_term(Term, Expanded) :-
    (   nonvar(Term),
        current_predicate(term_expansion/2),
        term_expansion(Term, Rewritten)
    ->  true
    ;   Rewritten = Term
    ),
    (   is_list(Rewritten)
    ->  maplist(system:'$translate_if_rule', Rewritten, Expanded)
    ;   '$translate_if_rule'(Rewritten, Expanded)
    ).

'$translate_if_rule'(Term, Clause) :-
    (   nonvar(Term),
        Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause)
    ;   Clause = Term
    ).

%! eos//
%! remainder(-Rest)//
%  The end of the input; all that is left of it.
eos([], []).

remainder(Rest, Rest, []).

%! eol//
%  The end of a line, or of the input.
eol --> "\n", !.
eol --> "\r\n", !.
eol --> eos.

%! string(-Codes)//
%  Any codes, as few as possible first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(+Stops, -Codes)//
%  All codes up to the first that is in the text Stops.
string_without(Stops, Codes) --> { string_codes(Stops, Ends) }, codes_before(Ends, Codes).

codes_before(Ends, [Code|Codes]) --> [Code], { \+ memberchk(Code, Ends) }, !, codes_before(Ends, Codes).
codes_before(_, []) --> [].

%! '$codes_of_type'(+Type, -Codes)//
'$codes_of_type'(Type, [Code|Codes]) -->
    [Code],
    { nonvar(Code), code_type(Code, Type) },
    !,
    '$codes_of_type'(Type, Codes).
'$codes_of_type'(_, []) --> [].

%! blank//
%! blanks//
%! white//
%! whites//
%  One character of white space, or as many as there are. For white, only spaces and tabs count.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.

blanks --> '$codes_of_type'(space, _).

white --> [Code], { nonvar(Code), code_type(Code, white) }.

whites --> '$codes_of_type'(white, _).

%! blanks_to_nl//
%  White space up to and including the end of the line.
blanks_to_nl --> eol, !.
blanks_to_nl --> blank, blanks_to_nl.

%! nonblank(-Code)//
%! nonblanks(-Codes)//
%  One visible character, or as many as there are.
nonblank(Code) --> [Code], { code_type(Code, graph) }.

nonblanks(Codes) --> '$codes_of_type'(graph, Codes).

%! alpha_to_lower(-Code)//
%  A letter. Code is its small form.
alpha_to_lower(Lower) --> [Code], { code_type(Code, alpha), code_type(Lower, to_lower(Code)) }.

%! digit(?Code)//
%! digits(?Codes)//
%  One decimal digit, or as many as there are.
digit(Code) --> [Code], { code_type(Code, digit) }.

digits([Code|Codes]) --> digit(Code), !, digits(Codes).
digits([]) --> [].

%! xdigit(-Weight)//
%! xdigits(-Weights)//
%! xinteger(-Integer)//
%  One hexadecimal digit; as many as there are; the number that they make.
xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

xinteger(Integer, Before, After) :- integer(Integer), var(Before), !, format(codes(Before, After), '~16r', [Integer]).
xinteger(Integer) --> xdigit(First), xdigits(Weights), { foldl(system:append_xdigit, Weights, First, Integer) }.

append_xdigit(Weight, Before, After) :- After is Before * 16 + Weight.

%! csym(?Code)//
%! csymf(?Code)//
%! prolog_var_name(-Name)//
%  A letter, a digit or _; one of those but a digit; the name of a variable.
csym(Code) --> [Code], { code_type(Code, csym) }.

csymf(Code) --> [Code], { code_type(Code, csymf) }.

prolog_var_name(Name) -->
    [First],
    { code_type(First, prolog_var_start) },
    '$codes_of_type'(csym, Rest),
    { atom_codes(Name, [First|Rest]) }.

%! atom(+Atom)//
%  The text of Atom.
atom(Atom, Before, After) :- format(codes(Before, After), '~w', [Atom]).

%! integer(?Integer)//
%! number(?Number)//
%! float(?Float)//
%  A decimal number, which may have a sign. If the number is known and the text is not, it is written.
integer(Integer, Before, After) :- nonvar(Integer), var(Before), !, atom(Integer, Before, After).
integer(Integer) --> signed_digits(Codes, []), { number_codes(Integer, Codes) }.

number(Number, Before, After) :- nonvar(Number), var(Before), !, atom(Number, Before, After).
number(Number) -->
    signed_digits(Codes, Fraction),
    ( ".", some_digits(Decimals, Exponent) -> { Fraction = [0'.|Decimals] } ; { Fraction = Exponent } ),
    ( ( "e" ; "E" ), signed_digits(Power, []) -> { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { number_codes(Number, Codes) }.

float(Float, Before, After) :- nonvar(Float), var(Before), !, atom(Float, Before, After).
float(Float) --> number(Number), { Float is float(Number) }.

signed_digits(Codes, Tail) -->
    ( "-" -> { Codes = [0'-|Digits] } ; "+" -> { Codes = Digits } ; { Codes = Digits } ),
    some_digits(Digits, Tail).

some_digits([First|Codes], Tail) --> digit(First), digits(Digits), { append(Digits, Tail, Codes) }.

%! sequence(:Element, ?List)// is calls(3)
%! sequence(:Element, :Separator, ?List)// is calls(3,//)
%! sequence(:Start, :Element, :Separator, :End, ?List)// is calls(//,3,//,//)
%  Each member of List as the non-terminal Element describes it, with Separator between them. The longest comes first.
%  In the dialect swi, and between Start and End, a Separator commits to another Element.
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).
sequence(_, []) --> [].

sequence(Element, Separator, List) --> { '$swi' }, !, committed_sequence(List, Element, Separator).
sequence(Element, Separator, [X|Xs]) --> call(Element, X), sequence_rest(Element, Separator, Xs).
sequence(_, _, []) --> [].

sequence_rest(Element, Separator, [X|Xs]) --> Separator, call(Element, X), sequence_rest(Element, Separator, Xs).
sequence_rest(_, _, []) --> [].

sequence(Start, Element, Separator, End, List) --> Start, committed_sequence(List, Element, Separator), End, !.

committed_sequence([X|Xs], Element, Separator) -->
    call(Element, X),
    ( Separator, { Xs = [_|_] } -> !, committed_sequence(Xs, Element, Separator) ; { Xs = [] } ).
committed_sequence([], _, _) --> [].

%! optional(:Match, :Default)// is calls(//,//)
%  The first way to parse Match, or else Default.
optional(Match, Default) --> ( Match -> [] ; Default ).

%! foreach(:Generator, :Element)// is calls(0,//)
%! foreach(:Generator, :Element, :Separator)// is calls(0,//,//)
%  Element for each solution of Generator, with Separator between them.
foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { '$instances'(Generator, Element, Elements) },
    each_element(Elements, Separator).

each_element([], _) --> [].
each_element([Element|Elements], Separator) -->
    Element,
    ( { Elements == [] } -> [] ; Separator, each_element(Elements, Separator) ).
