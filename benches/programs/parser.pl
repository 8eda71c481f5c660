% Parsing: a grammar for JSON over character codes.

benchmark(_) :- document(40, Codes, []), phrase(value(_), Codes), !.

document(N) --> "[", records(N), "]".
records(0) --> !, "null".
records(N) -->
    "{\"name\": \"lariat\", \"size\": 20481, \"tags\": [\"loop\", \"check\", true], \"at\": {\"x\": -12, \"y\": 7}}, ",
    { M is N - 1 },
    records(M).

value(V) --> blanks, item(V), blanks.

item(object(Pairs)) --> "{", !, pairs(Pairs), "}".
item(Values) --> "[", !, values(Values), "]".
item(text(Atom)) --> text(Atom), !.
item(true) --> "true", !.
item(null) --> "null", !.
item(N) --> "-", !, natural(M), { N is -M }.
item(N) --> natural(N).

pairs([Key-Value|Pairs]) --> blanks, text(Key), ":", value(Value), ( "," -> pairs(Pairs) ; { Pairs = [] } ).
values([Value|Values]) --> value(Value), ( "," -> values(Values) ; { Values = [] } ).

text(Atom) --> [34], characters(Codes), { atom_codes(Atom, Codes) }.
characters([]) --> [34], !.
characters([C|Cs]) --> [C], characters(Cs).

natural(N) --> digit(D), digits(D, N).
digits(A, N) --> digit(D), !, { B is A * 10 + D }, digits(B, N).
digits(N, N) --> [].
digit(D) --> [C], { C >= 48, C =< 57, D is C - 48 }.

blanks --> " ", !, blanks.
blanks --> [].
