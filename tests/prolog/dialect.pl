:- expects_dialect(swi).

writes(Goal, Text) :- only(Written, with_output_to(string(Written), Goal), Text).

% The string predicates give strings.
:- only(S, string_concat(a, 1, S), "a1"), gives(A+B, string_concat(A, B, a), [""+"a", "a"+""]), only(C, atom_concat("a", b, C), ab).
:- only(S, sub_string(hello, 1, 2, _, S), "el"), only(A, sub_atom("hello", 1, 2, _, A), el), only(B, sub_string("h12", B, _, _, 12), 1).
:- only(L, split_string("a b", " ", "", L), ["a", "b"]), fails(split_string("a b", " ", "", [a, b])), fails(split_string("1", "", "", [1])).
:- only(S, string_chars(S, [a]), "a"), only(T, string_codes(T, `a`), "a"), only(A, atom_string(A, "12"), '12'), only(U, string_to_atom(U, a), "a").
:- only(S, string_upper(abc, S), "ABC"), only(T, text_to_string([], T), ""), only(U, number_string(1.0e20, U), "1.0e+20").
:- only(N, number_codes(N, "12"), 12), only(A, atom_chars(A, "ab"), ab), atom_codes(ab, "ab"), char_type("a", alpha), writes(put_char("a"), "a").
:- only(S, term_string(f("s", 'A'), S), "f(\"s\",'A')"), only(T, term_string(T, "a. b"), a), only(U, term_to_atom(U, ''), end_of_file).
:- only(S, format(string(S), "~a~s~w~:d", ["a", "b", "c", 1]), "abc1"), only(T, normalize_space(string(T), " a  b"), "a b").
:- only(S, atomics_to_string([a, 1], ",", S), "a,1"), only(L, string_lines("a\nb\n", L), ["a", "b"]), only(T, string_lines(T, [a]), "a\n").
:- only([A, B, C, D], ( text_concat(a, "b", A), text_concat(a, b, B), text_concat(`a`, b, C), text_concat([a], D, [a, b]) ), ["ab", ab, `ab`, [b]]).
:- open_string("ab\ncd", In), peek_string(In, 9, "ab\ncd"), read_line_to_string(In, "ab"), read_string(In, _, S), S == "cd", read_line_to_string(In, end_of_file).
:- must_be(string, "a"), fails(is_of_type(string, a)), is_of_type(text, "a"), raises(must_be(codes, [a]), type_error(code, a)).
:- only(L, msort([b, "b", 1, f(x), "a"], L), [1, "a", "b", b, f(x)]), term_hash("a", H), term_hash("a", H).

% Two long strings of one length are not mistaken for each other.
:- forall(( member(Char, [é, b]), format(string(S), "~*c~w", [200, 0'a, Char]) ),
          ( sub_atom(S, 200, 1, 0, Char), string_code(201, S, Code), char_code(Char, Code) )).

word("hi") --> "hi", \+ "!".
pushed, "x" --> "y".
:- only(W, phrase(word(W), `hi`), "hi"), only(R, phrase(pushed, `y`, R), `x`), only(L, phrase(("a", "", "b"), L), `ab`), only(M, phrase("é", M), [233]).
:- gives(L, phrase(sequence(string, ",", L), `a,b`), [[`a`, `b`]]), fails(phrase(sequence(digit, ",", _), `1,a`, _)).

% Compiled clauses agree with meta-calls.
kind(X, atom) :- atom(X), !.
kind(_, other).
each(Term, N, Argument) :- arg(N, Term, Argument).
shape(Term, Name, Arity) :- functor(Term, Name, Arity).
:- only(K, kind([], K), other), only(J, kind(a, J), atom), fails(atom([])), fails(callable([])), atomic([]).
:- gives(N-A, each(f(a, b), N, A), [1-a, 2-b]), only(M, arg(M, f(a, b), b), 2), fails(arg(_, f(), _)), raises(arg(_, a, _), type_error(compound, a)).
:- only(N, shape([a], N, _), '[|]'), only(T, shape(T, '[|]', 2), [_|_]), only(L, [a] =.. L, ['[|]', a, []]), only(U, U =.. ['[|]', 1, []], [1]).
:- '[|]'(a, []) == [a], only(X, X is 2 ^ -1, 0.5), only(Y, Y is (-1) ^ -1, -1).

:- writes(writeq([-(1), - a, -(1^2), -(a^2), 1.0e20, 1.0e-7, mode(a), "s"]), "[- 1,-a,- 1^2,-a^2,1.0e+20,1.0e-7,mode(a),\"s\"]").
:- writes(write_canonical([X, _, X, 1+2]), "[A,_,A,+(1,2)]"), writes(print('$VAR'('Foo')), "Foo"), writes(write_term(a, [unheard(of)]), "a").
:- writes(portray_clause(( p(X) :- X = "s", X is 1 )), "p(A) :-\n    A=\"s\",\n    A is 1.\n"), writes(portray_clause(( a => b )), "a =>\n    b.\n").
:- mode kind(+, -).
:- f(dynamic a) == f(dynamic(a)).

portray(secret(_)) :- write(***).
:- writes(print([a, f(secret(1)), 'B']), "[a,f(***),'B']"), writes(format("~p ~q", [secret(1), secret(1)]), "*** secret(1)").
:- writes(write_term(secret(1), [portray(true)]), "***").

:- fails(current_prolog_flag(mine, _)), set_prolog_flag(mine, 1), current_prolog_flag(mine, 1), current_prolog_flag(version, V), V >= 70000.
:- stream_property(user_input, input), fails(stream_property(user_output, tty(true))).
:- raises(term_string(_, "_{a: 1}"), syntax_error(_)).
:- Sum = sum(0), maplist([X]>>(arg(1, Sum, S0), S is S0 + X, setarg(1, Sum, S)), [1, 2, 3]), Sum == sum(6).
:- T = f(X, [g(a), X|Y]), copy_term(T, C), C =@= T, C = f(1, [_, One|[]]), One == 1, var(X), var(Y).

:- set_prolog_flag(double_quotes, chars).
:- begin_tests(quotes).
:- string("a").
:- end_tests(quotes).
:- "a" == [a].

:- set_prolog_flag(dialect, lariat).
:- only(K, kind([], K), atom), raises(each(f(a), _, _), instantiation_error), only(N, shape([a], N, _), '.').
:- with_output_to(atom(A), print(secret(-(1)))), A == 'secret(- (1))'.
