% Each clause of test/1 must succeed. It is given the name of a file that it may write.

writes(Goal, Expected) :-
    with_output_to(atom(Text), Goal),
    ( Text == Expected -> true ; throw(wrote(Text)) ).

formats(Format, Arguments, Expected) :- writes(format(Format, Arguments), Expected).

raises(Goal, Expected) :-
    catch(( Goal, Error = none ), error(Error, _), true),
    ( Error = Expected -> true ; throw(raised(Error)) ).

save(File, Text) :- open(File, write, Out), write(Out, Text), close(Out).

test(_) :- writes(write(['A b'+1, '$VAR'(1)]), '[A b+1,B]').
test(_) :- writes(writeq(['A b'+1, - 1, -(1)]), '[\'A b\'+1,-1,- (1)]').
test(_) :- writes(write_canonical(1+[a]), '+(1,\'.\'(a,[]))').
test(_) :- writes(write_term(f(X, +), [variable_names(['X'=X]), spacing(next_argument), fullstop(true)]), 'f(X, +). ').
test(_) :- writes(write_term([1,2,3,4], [max_depth(2)]), '[1,2|...]').
test(_) :- X = f(X), writes(write(X), 'f(...)').
test(_) :- raises(write_term(a, [quoted(yes)]), domain_error(write_option, quoted(yes))).
test(_) :- raises(write_term(a, [quoted(true)|_]), instantiation_error).
test(_) :- raises(write(nowhere, a), existence_error(stream, nowhere)).
test(_) :- raises(write(user_input, a), permission_error(output, stream, user_input)).
test(_) :- raises(put_char(1), type_error(character, 1)).
test(_) :- raises(put_byte(1), permission_error(output, text_stream, _)).
test(_) :- writes(( tab(1+1), put_char(a), put(0'b), nl ), '  ab\n').

test(_) :- formats("~w ~q ~a ~s~i~~~n", ['A', 'A', b, "cd", e], 'A \'A\' b cd~\n').
test(_) :- formats('~w', hello, hello).
test(_) :- formats('~d ~2d ~D ~2D', [1, -5, 1234567, 123456], '1 -0.05 1,234,567 1,234.56').
test(_) :- formats('~2f ~0f ~1f ~e ~g', [3.14159, 2.7, 10, 1500.0, 0.5], '3.14 3 10.0 1.500000e+03 0.5').
test(_) :- formats('~8r ~16R ~*c', [8, 255, 3, 0'x], '10 FF xxx').
test(_) :- formats('~w~6|~t~w~4+~t~w~t~5+|', [ab, 12, c], 'ab      12  c  |').
test(_) :- formats('a~n~`-t~4|~N~N', [], 'a\n----\n').
test(_) :- writes(( write(ab), format('~t~w~5|', [c]) ), 'ab  c').
test(_) :- formats('<~@>', [write(a)], '<a>').
test(_) :- format(codes(Codes, Tail), '~w', [ab]), Codes == [0'a, 0'b|Tail].
test(_) :- raises(format('~w', []), format(_)), raises(format('a', [b]), format(_)), raises(format('~z', []), format(_)).
test(_) :- raises(format('~d', [1.0]), type_error(integer, 1.0)).
test(_) :- raises(format('~99999999999999999999c', [0'a]), resource_error(_)).

test(_) :- current_output(Before), \+ with_output_to(atom(_), fail), current_output(Before).
test(_) :- current_output(Before), catch(with_output_to(atom(_), throw(up)), up, true), current_output(Before).
test(_) :- writes(( write(a), with_output_to(chars([b]), write(b)), write(c) ), ac).

test(_) :- term_to_atom(f(X, 'A', _, X), Atom), Atom == 'f(A,\'A\',B,A)'.
test(_) :- atom_to_term('p(X, _, Y, X)', p(A, _, B, C), Names), A == C, Names == ['X'=A, 'Y'=B].
test(_) :- raises(term_to_atom(_, 'a b'), syntax_error(_)).
test(_) :-
    open_string("f(X,\n Y, X). a b. 'c. d'. % end", In),
    read_term(In, f(A, B, _), [variables(Variables), singletons(Singletons)]),
    Variables-Singletons == [A, B]-['Y'=B],
    raises(read(In, _), syntax_error(_)),
    read(In, 'c. d'),
    read(In, end_of_file).
test(_) :- open_string('a', In), raises(read(In, _), syntax_error(_)).
test(_) :- read(X), X == typed(1, 2), get_char('\n'), read_line_to_string(user_input, line), get_code(-1).

test(_) :-
    op(200, xfy, [&, #]), term_to_atom(T, 'a&b#c'), T == &(a, #(b, c)),
    findall(P-S, current_op(P, S, &), [200-xfy]),
    op(0, xfy, &), \+ current_op(_, _, &).
test(_) :- raises(op(1201, xfx, a), domain_error(operator_priority, 1201)).
test(_) :- raises(op(200, xf, +), permission_error(create, operator, +)).
test(_) :- raises(current_op(_, yfy, _), domain_error(operator_specifier, yfy)).
test(_) :- char_conversion(x, y), current_char_conversion(x, y), current_char_conversion(z, z), term_to_atom(x, x).

test(File) :-
    save(File, 'é\n'),
    open(File, append, Out, [alias(log)]), write(log, z), close(Out),
    open(File, read, Lenient), read_line_to_codes(Lenient, _), get_char(Lenient, z), get_code(Lenient, -1), get_code(Lenient, -1), close(Lenient),
    open(File, read, In, [eof_action(error)]),
    peek_char(In, é), get_char(In, é), get_code(In, 10), get_char(In, z),
    at_end_of_stream(In), stream_property(In, end_of_stream(at)),
    get_char(In, end_of_file), stream_property(In, end_of_stream(past)),
    raises(get_char(In, _), permission_error(input, past_end_of_stream, In)),
    close(In),
    raises(close(In), existence_error(stream, In)).
test(File) :-
    open(File, write, Out, [type(binary)]), put_byte(Out, 255), put_byte(Out, 13), close(Out),
    size_file(File, 2),
    open(File, read, In, [type(binary), eof_action(eof_code)]),
    raises(get_char(In, _), permission_error(input, binary_stream, In)),
    get_byte(In, 255), get_byte(In, 13), get_byte(In, -1), get_byte(In, -1).
test(File) :-
    save(File, 'a. b.'),
    open(File, read, In, [reposition(true)]),
    read(In, a), stream_property(In, position(Middle)), read(In, b),
    set_stream_position(In, Middle), read(In, b).
test(File) :-
    tell(File), writeq(a('B')), write('.'), told, telling(user),
    see(File), read(Term), read(end_of_file), seen,
    read_file_to_terms(File, [Term], []),
    delete_file(File), \+ exists_file(File).
test(File) :- raises(open(File, read, _), existence_error(source_sink, File)).
test(File) :- raises(open(File, change, _), domain_error(io_mode, change)).
test(File) :- raises(open(File, write, s), uninstantiation_error(s)).
test(File) :- raises(open(File, write, _, [alias(user_error)]), permission_error(open, source_sink, alias(user_error))).
test(_) :- raises(open(f(x), read, _), domain_error(source_sink, f(x))).

test(_) :- writes(portray_clause(( p(X, _) :- q(X), r )), 'p(A, _) :-\n    q(A),\n    r.\n').
test(_) :- assertz(seen(1)), writes(listing(seen/1), ':- dynamic seen/1.\n\nseen(1).\n\n').
test(_) :- writes(listing(formats), 'formats(Format, Arguments, Expected) :-\n    writes(format(Format, Arguments), Expected).\n\n').
