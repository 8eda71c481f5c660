% What programs written for SWI-Prolog call, in the default dialect.

writes(Goal, Text) :- only(Written, with_output_to(atom(Written), Goal), Text).

:- assertz(k(1), A), asserta(k(0), Z), assert((k(X) :- X > 1), R), gives(Ref, clause(k(_), _, Ref), [Z, A, R]),
   only(H-B, clause(H, B, R), k(Y)-(Y > 1)), instance(A, k(1)), nth_clause(k(_), 2, A), only(N, once(nth_clause(_, N, R)), 3),
   gives(P, clause_property(A, P), [fact, predicate(k/1)]), erase(A), clause_property(A, erased), raises(erase(A), existence_error(db_reference, _)),
   gives(K, clause(k(K), true), [0]), raises(assertz(k(2), a), uninstantiation_error(a)), raises(clause(_, _, _), instantiation_error).
:- findall(R, ( between(1, 100, N), ( N mod 2 =:= 0 -> asserta(many(N), R) ; assertz(many(N), R) ) ), Rs), maplist(erase, Rs), fails(many(_)).
:- clause(writes(_, _), _, R), raises(erase(R), permission_error(modify, static_procedure, _)), fails(clause(_, _, '$clause'(0, 0))).
:- recordz(key, f(a), R), instance(R, f(a)).
:- compile_aux_clauses([aux(1), (aux(X) :- X == 2)]), compile_aux_clauses(aux(3)), gives(Y, aux(Y), [3]), thread_local(local/1), dynamic([other/1], []), \+ local(_), \+ other(_).
:- det(a/1), volatile(a/1), non_terminal(a//1), require([]), compile_predicates([]), predicate_options(a/1, 1, []), license(mit), set_module(a),
   set_prolog_stack(global, limit(1)), garbage_collect_atoms, trim_stacks, prompt1(a).

:- create_prolog_flag(own, 1, []), create_prolog_flag(own, 2, [keep(true)]), current_prolog_flag(own, 1), set_prolog_flag(own, f(x)), current_prolog_flag(own, f(x)).
:- raises(create_prolog_flag(iso, 1, []), permission_error(create, flag, iso)), raises(set_prolog_flag(none, 1), domain_error(prolog_flag, none)).

:- only(X, X is ceil(2.5) + eval(1) + numerator(3) + denominator(3) + powm(2, 1 + 9, 7), 10), 0 =:= powm(5, 0, 1), acot(1.0) =:= atan(1.0).
:- raises(_ is powm(2, -1, 7), type_error(not_less_than_zero, -1)), raises(_ is powm(2, 1, 0), evaluation_error(zero_divisor)).
:- only(R-M, nth_integer_root_and_remainder(3, -9, R, M), -2 - -1), X is 10^40 - 1, nth_integer_root_and_remainder(2, X, Root, _), Root =:= 10^20 - 1.
:- rational(3), rational(3, 3, 1), fails(rational(0.5)), pow(2, 3, 8), sqrt(4, 2.0), log(1, 0.0), log10(10, 1.0), floor(1.5, 1), ceiling(1.5, 2), round(1.5, 2), sign(-3, -1).
:- sin(0, 0.0), cos(0, 1.0), tan(0, 0.0), asin(0, 0.0), acos(1, 0.0), atan(0, 0.0), atan2(0, 1, 0.0).

:- concat(a, b, ab), string_to_list(ab, "ab"), atom_char(a, 97), substring(hello, 2, 3, ell), atomic_concat(a, 1, a1), atom_prefix(abc, ab).
:- only(B, sub_atom_icasechk(aBC, B, bc), 1), get_string_code(1, abc, 97), raises(get_string_code(4, abc, _), domain_error(_, 4)).
:- only(T, dedent_lines('  a\n\n   b', T, []), 'a\n\n b'), only(U, indent_lines('> ', 'a\n\nb', U), '> a\n\n> b'), write_length(f('A'), 6, [quoted(true)]).
:- only(B, string_bytes('aé€𝄞', B, utf8), [97, 195, 169, 226, 130, 172, 240, 157, 132, 158]), string_bytes(T, [97, 195, 169, 226, 130, 172], utf8), T == 'aé€'.
:- phrase(utf8_codes([233]), [195, 169]), md5_hash(a, '0cc175b9c0f1b6a831c399e269772661', []), term_string(f(X), 'f(Y)', [variable_names(['Y'=Z])]), X == Z.
:- sformat(a, a), sformat('a1', 'a~w', [1]), swritef(a, a), swritef('a-b', '%w-%w', [a, b]), only(T, term_string(a+b, T, [ignore_ops(true)]), '+(a,b)').
:- format_to_chars('~w', [a], "a"), format_to_codes('~w', [a], "a"), with_output_to_chars(write(a), "a"), with_output_to_codes(write(a), "a"),
   write_to_chars('A', "A"), write_to_codes('A', "A"), write_term_to_codes('A', "'A'", [quoted(true)]), atom_to_chars(a, "a"), number_to_chars(1, "1").
:- read_from_chars("f(a).", f(a)), read_from_codes("a", a), read_term_from_codes("a", a, []), open_chars_stream("a\nb", S), skip_line(S), get_char(S, b),
   open_codes_stream("a\nb", T), set_input(T), skip_line, get_char(b), close(T).
:- writes(( write_ln(a), displayq('A'+b), flush, current_output(S), display(S, a+b), portray_clause(S, c, []) ), 'a\n+(\'A\',b)+(a,b)c.\n'), writes(listing(aux/1, []), ':- dynamic aux/1.\n\naux(3).\n\n').
:- maplist(call, [is_alnum, is_alpha, is_ascii, is_cntrl, is_csym, is_csymf, is_digit, is_endline, is_graph, is_lower, is_newline, is_period, is_print, is_punct,
                  is_quote, is_space, is_upper, is_white], "1aa\t_a1\ra\x61\\n. ,' A ").
:- to_lower(0'A, 0'a), to_upper(0'a, 0'A), only(U, once(upper_lower(U, 0'a)), 0'A), char_type('_', prolog_var_start), char_type(+, prolog_symbol).

:- checklist(integer, [1]), sublist(integer, [a, 1], [1]), merge([1, 3], [2, 3], [1, 2, 3, 3]), merge_set([1, 3], [2, 3], [1, 2, 3]), proper_list([]), 'C'([a], a, []).
:- selectchk(a, [a, b, a], c, [c, b, a]), only(L, sort([1, 2], @<, [f(g(a, 2)), f(g(b, 1))], L), [f(g(b, 1)), f(g(a, 2))]).
:- scanl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, [0, 3, 11]), foldl([P, Q, R, S, C, D]>>(D is C + P + Q + R + S), [1], [2], [3], [4], 0, 10).
:- call({X}/(=(X)), 1), X == 1, call({}/(=(Y)), 1), var(Y), call({}/succ, 1, 2), call({}/plus, 1, 2, 3).
:- gives(X, reduced(member(X, [a, b, a])), [a, b]), gives(Y, reduced(Y, member(Y, [a, a]), []), [a]), gives(L, findnsols(2, Z, member(Z, [1, 2, 3]), L, [end]), [[1, 2, end], [3, end]]).
:- maybe(1, 1), random_numlist(1.0, 1, 3, [1, 2, 3]), random_subseq([a, b], C, O), append(C, O, Both), msort(Both, [a, b]), random_perm2(a, a, a, a).

:- term_singletons(f(X, Y, X), [Z]), Z == Y, numbervars(f(X, Y, X), 0, 1, [singletons(true)]), Y == '$VAR'('_'), var_number(X, 0), max_var_number(f('$VAR'(3)), 0, 3).
:- only(T, varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), T), f(A, _, A)), only(U-N, varnumbers_names(f('$VAR'('X')), U, N), f(B)-['X'=B]).
:- nonground(f(a, X), Y), X == Y, blob(a, text), simple(a), free_variables(f(X), [_]), hash_term(a, H), term_hash(a, H), variant_hash(f(_), V), variant_hash(f(_), V).
:- T = f(a), same_term(T, T), duplicate_term(T, U), \+ same_term(T, U), gives(N, genarg(N, f(a, b), _), [1, 2]), free_of_term(b, T).
:- only(T, functor(T, f, 0, compound), f()), functor(a, a, 0, atom), only(U, same_functor(f(a), U), f(_)), same_functor(f(a), f(b), 1), same_functor(_, g(a), g, 1).
:- only(G, term_subsumer(f(a, a, c), f(b, b, c), G), f(A, A, c)), subsumes(f(X), f(a)), X == a, fails(subsumes(f(a), f(_))).
:- only(T, mapsubterms([a, b]>>true, f(a, [a], _), T), f(b, [b], _)), only(S, foldsubterms([X, A, B]>>(integer(X), B is A + X), f(1, g(2)), 0, S), 3).

:- only(L, comma_list(((a, b), c), L), [a, b, c]), only(T, semicolon_list(T, [a, b]), (a ; b)), mkconj(true, a, a), mkdisj(a, b, (a ; b)).
:- only(H, pi_head(m:a//1, H), m:a(_, _, _)), only(P, pi_head(P, f(x)), f/1), head_name_arity(f(a), f, 1), only(G, most_general_goal(f(a), G), f(_)).
:- extend_goal(m:f(a), [b], m:f(a, b)), free_variables(Y^f(X, Y, Z), Z, [], [V]), V == X.
:- concurrent_maplist(integer, [1]), concurrent_maplist(succ, [1], [2]), concurrent_maplist(plus, [1], [2], [3]), with_mutex(m, true),
   concurrent_forall(member(X, [1]), X > 0), fails(concurrent_forall(true, fail, [])).
:- forall(member(Goal-Ending, [true-exit, fail-fail, throw(a)-exception(a), member(_, [1, 2])-!]),
          ( ignore(catch(setup_call_catcher_cleanup(true, Goal, How, nb_setval(how, How)), _, true)), nb_getval(how, Ending) )).
:- on_exception(a, raise_exception(a), true), catch(abort, '$aborted', true), unknown(error, fail), \+ undefined_here, unknown(fail, error).
:- raises(existence_error(a, b, c), existence_error(a, b, c)), nb_linkval(k, f(a)), nb_getval(k, T), nb_linkarg(1, T, b), T == f(b).
:- gensym(a, a1), gensym(a, a2), reset_gensym, gensym(a, a1).

:- phrase(( csymf(_), csym(_), " ", prolog_var_name('Ab') ), "_1 Ab"), only(L, phrase(xinteger(255), L), "ff"), call_dcg(({true}, succ), 1, 2).
:- only(L, phrase(sequence("[", digit, ",", "]", L), "[1,2]"), "12"), only(X, phrase(optional(digit(X), {X = none}), ""), none).
:- only(L, phrase(foreach(member(X, [1, 2]), [X], [and]), L), [1, and, 2]), only(M, phrase(foreach(member(Y, [1, 2]), [Y, _]), M), [1, A, 2, A]).

:- multifile prolog:message//1.
prolog:message(hello(Who)) --> ['Hello, ~w!'-[Who], nl, ansi(bold, 'Bye.', [])].
message_hook(hello(_), warning, Lines) :- current_output(Out), print_message_lines(Out, '> ', Lines).
:- message_to_string(hello(you), 'Hello, you!\nBye.'), writes(print_message(warning, hello(me)), '> Hello, me!\n> Bye.\n'), print_message(silent, a).
:- writes(print_term([f(aaaa, bbbb), c], [right_margin(10)]), '[ f(aaaa,\n    bbbb\n  ),\n  c\n]').
:- catch(string_bytes(a, _, utf16le), error(E, _), true), E == domain_error(encoding, utf16le).
:- stream_property(Old, alias(user_output)),
   with_output_to(atom(A), (current_output(Out), set_stream(Out, alias(user_output)), tty_clear, set_stream(Old, alias(user_output)))),
   sub_atom(A, 0, 1, _, '\e').
