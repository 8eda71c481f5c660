:- only(N, atom_length('été', N), 3), raises(atom_length(f(a), _), type_error(atom, f(a))), raises(atom_length(a, b), type_error(integer, b)).
:- only(L, atom_chars(ab, L), [a, b]), only(A, atom_chars(A, ['1']), '1'), only(B, atom_codes(B, "é"), é).
:- raises(atom_chars(_, [a|_]), instantiation_error), raises(atom_codes(_, [-1]), representation_error(character_code)).
:- only(N, number_codes(N, " 0x1f"), 31), only(L, number_chars(-1.5, L), [-, '1', '.', '5']), raises(number_codes(_, "1 "), syntax_error(_)).
:- only(N, atom_number('-12', N), -12), fails(atom_number(abc, _)), only(A, atom_number(A, 7), '7').
:- only(X, name(X, "12"), 12), only(Y, name(Y, "a1"), a1), only(C, char_code(C, 0'a), a).
:- only(U, upcase_atom('é a', U), 'É A').

:- gives(A+B, atom_concat(A, B, 'éa'), [''+'éa', é+a, 'éa'+'']), only(C, atom_concat(C, b, ab), a), only(D, atom_concat(a, 1, D), a1).
:- gives(S, sub_atom(ab, _, _, _, S), ['', a, ab, '', b, '']).
:- gives(B-A, sub_atom('éaéaé', B, _, A, 'éaé'), [0-2, 2-0]), gives(C, sub_atom(ab, C, _, _, ''), [0, 1, 2]).
:- only(S, sub_atom('héllo', 1, 3, _, S), 'éll'), only(T, sub_atom(hello, _, 2, 0, T), lo), only(B, sub_atom(hello, B, _, _, ll), 2).
:- fails(sub_atom(ab, 3, _, _, _)), fails(sub_atom(ab, -1, _, _, _)), fails(sub_atom(ab, 0, 2, _, a)).

% Every way of giving some arguments agrees with giving none.
:- forall(( member(B, [_, 0, 1, 4]), member(L, [_, 0, 2]), member(A, [_, 0, 1]), member(S, [_, '', é, aé]) ),
          ( findall(B-L-A-S, ( sub_atom(aéaé, B0, L0, A0, S0), B-L-A-S = B0-L0-A0-S0 ), Expected),
            gives(B-L-A-S, sub_atom(aéaé, B, L, A, S), Expected) )).

:- only(A, atomic_list_concat([a, 1, 2.5, "b"], A), 'a12.5b'), only(B, atomic_list_concat([a, b], ', ', B), 'a, b').
:- only(L, atomic_list_concat(L, --, 'a--b--'), [a, b, '']), only(X, atomic_list_concat([a, X], -, 'a-b'), b).
:- raises(atomic_list_concat([a, _], _), instantiation_error), raises(atomic_list_concat(_, '', ab), domain_error(non_empty_atom, '')).

:- only(S, string_concat("a", "", S), a), string_concat("a", b, "ab"), only(N, string_length("", N), 0).
:- only(L, split_string("/a//b", "/", "", L), ['', a, '', b]), only(M, split_string(" a  b ", " ", " ", M), [a, b]).
:- split_string("a, b", ",", " ", ["a", "b"]), only(N, number_string(N, " 42 "), 42), only(A, normalize_space(atom(A), " a \n b"), 'a b').

:- only(W, char_type('7', digit(W)), 7), only(L, char_type('A', upper(L)), a), only(C, code_type(C, digit(5)), 0'5).
:- only(L, char_type(L, to_lower('É')), é), char_type('_', csym), fails(char_type('1', alpha)), code_type(-1, end_of_file).
:- gives(C, char_type(C, white), ['\t', ' ']), raises(char_type(a, vowel), domain_error(char_type, vowel)).

:- fails(atom_number(' 1', _)), fails(atom_number('- 1', _)), name(X, " 1"), atom(X), only(N, atom_number('-1', N), -1).
:- only(L, string_lines('a\r\n\nb\n', L), [a, '', b]), only(T, string_lines(T, [a, b]), 'a\nb\n').
:- only(B-E, file_name_extension(B, E, 'a.b.pl'), 'a.b'-pl), only(N, file_name_extension(a, pl, N), 'a.pl'), file_name_extension('a.b/c', '', 'a.b/c').
:- open_string('ab, cd ,ef', S), read_string(S, 1, a), read_string(S, ",", " ", 0',, b), read_string(S, ",", " ", _, cd), read_string(S, N, ef), N == 2.
:- with_output_to(atom(A), writef('%w+%w\\n', [1, f(x)])), A == '1+f(x)\n'.
:- fails(read_term_from_atom('a b', _, [syntax_errors(quiet)])).
:- set_prolog_flag(verbose, silent), fails(current_prolog_flag(version, _)).

:- set_prolog_flag(double_quotes, string).
greeting(Word) --> "hi ", ( "you" ; "all" ), { Word = "said" }.
:- phrase(greeting(W), `hi all`), W == said, split_string("a b", " ", "", ["a", "b"]).
:- string_length("[]", 2), string_codes(S, []), S == "", number_codes(N, "42"), N == 42, format(atom(A), "~s[]", [[]]), A == "[]".
:- set_prolog_flag(double_quotes, codes).
