:- only(P, directory_file_path(a, b, P), 'a/b'), only(D-F, directory_file_path(D, F, 'a/b/c'), 'a/b'-c), directory_file_path(a, '/b', '/b').
:- only(R, relative_file_name('/a/b/c', '/a/d/e', R), '../b/c'), is_absolute_file_name('/a'), fails(is_absolute_file_name(a)), prolog_to_os_filename(a, a).
:- wildcard_match('a*[0-9x].{pl,plt}', 'abc7.plt'), wildcard_match('?\\*', 'a*'), fails(wildcard_match('[a-c]', -)).

file_search_path(here, Folder) :- prolog_load_context(directory, Folder).
:- prolog_load_context(source, File), source_file(File), source_file(file_search_path(_, _), File), file_base_name(File, 'files.pl'),
   absolute_file_name(here(files), File, [file_type(prolog), access(read)]), exists_source(here(expect)), exists_source(library(lists)).
:- fails(absolute_file_name(none, _, [access(exist), file_errors(fail)])), raises(absolute_file_name(none, _, [access(read)]), existence_error(_, none)).

save(File, Text) :- open(File, write, Out), write(Out, Text), close(Out).

in_new_folder(Goal) :-
    tmp_file(test, Folder),
    directory_file_path(Folder, 'a/b', Inner),
    make_directory_path(Inner),
    working_directory(Old, Folder),
    call_cleanup(once(Goal), ( chdir(Old), delete_directory_and_contents(Folder) )).

:- in_new_folder((
       save('x.txt', 'ab\ncd'), copy_file('x.txt', 'a/b'), copy_file('x.txt', './x.txt'), size_file('x.txt', 5), same_file('a/../x.txt', 'x.txt'),
       expand_file_name('*/?/*.txt', ['a/b/x.txt']), expand_file_name(none, [none]), expand_file_name('none*', []),
       gives(P, directory_member(a, P, [recursive(true), extensions([txt])]), ['a/b/x.txt']),
       access_file('x.txt', read), access_file(new, write), fails(access_file(new, read)), time_file('x.txt', Time), float(Time),
       phrase_from_file(( "ab", remainder(_) ), 'x.txt', []),
       open('x.txt', read, In), current_stream('x.txt', read, In), set_stream(In, alias(mine)), read_line_to_codes(mine, Line, []), Line == "ab\n",
       line_count(In, 2), character_count(In, 3), get_char(In, c), line_position(In, 1), phrase_from_stream("d", In), close(In),
       csv_write_file('t.tsv', [row(a, 'b,c')]), read_file_to_string('t.tsv', 'a\tb,c\n', []), csv_read_file('t.tsv', [row(a, 'b,c')]),
       gives(N, csv_read_file_row('t.tsv', _, [line(N)]), [1])
   )).
:- in_new_folder((
       save('m.pl', 'm(1).'), save('m.plt', ':- begin_tests(m). test(one) :- m(1). :- end_tests(m).'), absolute_file_name(m, File),
       load_files(File), load_files(File, [if(not_loaded)]), load_test_files([]), with_output_to(atom('1 passed\n'), run_tests(m))
   )).
:- tmp_file_stream(text, File, Out), open_string(abc, In), copy_stream_data(In, Out), close(Out), size_file(File, 3), delete_file(File).
:- open_string('a. b', In), read_clause(In, a, []), stream_to_lazy_list(In, " b"), read_stream_to_codes(In, T, T), open_null_stream(Out), write(Out, a), close(Out).

:- setenv('LARIAT_TEST', 7), getenv('LARIAT_TEST', '7'), unsetenv('LARIAT_TEST'), fails(getenv('LARIAT_TEST', _)).
:- only(Status, shell('exit 3', Status), 3), shell('exit 0'), fails(shell('exit 1')), get_single_char(-1).
