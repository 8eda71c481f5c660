% Comma-separated values, dates, options and the command line.

:- only(R, phrase(csv(R), `a,1,"x ""y"",\nz"\r\n 2 ,,"3"`), [row(a, 1, 'x "y",\nz'), row(' 2 ', '', 3)]), only(E, phrase(csv(E), []), []).
:- only(R, phrase(csv(R, [separator(0';), strip(true), convert(false), functor(r), case(up), skip_header(#)]), `#x\n\na; 1 \n`), [r('A', '1')]).
:- raises(phrase(csv(_), `a,b\nc`), domain_error(row_arity(2), 1)), phrase(csv([_, row(c)], [match_arity(false)]), `a,b\nc`).
:- only(C, phrase(csv([row(a, 1, 'x,y', 'q"')]), C), `a,1,"x,y","q"""\r\n`).
:- open_string('a,"b\nc"\nd,e', In), csv_options(F, []), csv_read_row(In, row(a, 'b\nc'), F), csv_read_stream(In, [row(d, e)], []), csv_read_row(In, end_of_file, F).

:- only(D, stamp_date_time(1700000000.25, D, 'UTC'), date(2023, 11, 14, 22, 13, 20.25, 0, 'UTC', -)).
:- only(D, stamp_date_time(-1, D, -3600), date(1970, 1, 1, 0, 59, 59.0, -3600, -, -)).
:- only(S, date_time_stamp(date(2020, 14, 35, 25, 0, 0, 0, -, -), S), 1615165200.0), raises(date_time_stamp(a, _), type_error(date, a)).
:- forall(( between(-40, 40, N), Stamp is N * 987654321.0 ), ( stamp_date_time(Stamp, D, 0), date_time_stamp(D, Stamp) )).
:- stamp_date_time(1.0e9, D, local), date_time_stamp(D, 1.0e9), date_time_value(year, D, 2001), date(date(Y, _, _)), Y >= 1970.
:- day_of_the_week(date(2024, 2, 29), 4), day_of_the_year(date(2024, 3, 1), 61), convert_time(1.0e9, Text), sub_atom(Text, _, _, 0, '2001').
:- only(A, format_time(atom(A), '%a %d %B %Y %I:%M %p %:z %j %G-W%V %3f%%', date(2021, 1, 3, 13, 5, 6.25, -3600, -, -)),
        'Sun 03 January 2021 01:05 PM +01:00 003 2020-W53 250%').
:- only(A, format_time(atom(A), '%F %T', date(2020, 2, 3), posix), '2020-02-03 00:00:00'), raises(format_time(atom(_), '%q', 0), existence_error(format, _)).
:- only(S, parse_time('2020-02-03T04:05:06.5+01:00', S), 1580699106.5), only(F-T, parse_time('Fri, 08 Dec 2006 15:29:44 GMT', F, T), rfc_1123-1165591784.0).
:- parse_time('2020-W06-1T00Z', S), parse_time('20200203T0000Z', S), fails(parse_time(soon, _)).

:- only(X-R, select_option(a(X), [b(1), a=2, a2(3)], R), 2-[b(1), a2(3)]), select_option(c(d), [a(1)], [a(1)], d), option(f(1, 2), [f(1, 2)]).
:- fails(option(a(1), [a(2), a(1)])), only(M, merge_options([b(1), a(1)], [a(2), c=3], M), [a(1), b(1), c(3)]), meta_options(_, m:[a], [a]).
:- only(P-O, argv_options([a, '--name=bob', '--no-x', '--n=3', '--my-opt', '--', '--d'], P, O), [a, '--d']-[name(bob), x(false), n(3), my_opt(true)]).

flags([[opt(v), type(boolean), shortflags([v]), longflags([verbose]), default(false)],
       [opt(n), type(integer), shortflags([n]), longflags([num]), default(1), help('a number')],
       [opt(t), shortflags([t])]]).
:- flags(F), only(O-P, opt_parse(F, ['-vn5', x, '--num', '3', '-t', 'f(a)'], O, P), [v(true), n(3), t(f(a))]-[x]).
:- flags(F), opt_parse(F, ['--no-verbose'], [o(n, 1), o(t, _), o(v, false)], [], [output_functor(o)]), opt_arguments(F, [v(false)|_], []).
:- flags(F), raises(opt_parse(F, ['-z'], _, _), existence_error(commandline_option, z)), raises(opt_parse(F, ['-n', a], _, _), type_error(integer, a)).
:- flags(F), opt_help(F, Help), sub_atom(Help, _, _, _, 'a number').

:- raises(main, existence_error(procedure, main/0)), argv_usage(debug).
main(Arguments) :- Arguments == [].
opt_type(c, count, nonneg).
opt_type(q, quiet, boolean).
:- main, only(P-O, argv_options(['-qc', '2', a], P, O, []), [a]-[quiet(true), count(2)]).
:- with_output_to(atom(A), (current_output(Out), csv_write_stream(Out, [row(a, 1)], []))), A == 'a,1\r\n'.
