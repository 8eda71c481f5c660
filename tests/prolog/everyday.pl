% The small predicates that no other topic comes to.
:- style_check(-singleton).
:- discontiguous scattered/1.
:- module_transparent(scattered/1).
:- autoload(library(lists)), autoload(library(lists), [append/3]), use_module(library(clpfd)).
scattered(1).
between_them.
scattered(2).
:- gives(X, scattered(X), [1, 2]), context_module(user).

:- X = f(X), cyclic_term(X), fails(cyclic_term(f(_))), unifiable(f(A, b), f(a, B), Unifier), Unifier == [B = b, A = a].
:- compound_name_arity(T, f, 0), T == f(), compound_name_arguments(g(1), g, [1]), subsumes_chk(f(_), f(a)), mapargs(succ, f(1, 2), f(2, 3)).
:- sub_var(X, f(g(X))), contains_var(X, [X]), free_of_var(X, f(_)), contains_term(a, f(g(a))), occurrences_of_term(a, f(a, g(a)), 2).
:- divmod(-7, 2, -4, 1), gives(P, prefix(P, [a]), [[], [a]]), gives(X-Y, nextto(X, Y, [1, 2, 3]), [1-2, 2-3]).
:- proper_length([a], 1), fails(proper_length([a|_], _)), sumlist([1, 2], 3), min_list([2, 1], 1), map_list_to_pairs(atom_length, [ab], [2-ab]).
:- downcase_atom('Ab', ab), string_lower('Ab', ab), concat_atom([a, 1], a1), concat_atom(Parts, -, 'a-b'), Parts == [a, b].
:- dcg_translate_rule((a --> b), (a(S0, S) :- b(S1, S2))), S0-S == S1-S2.
:- phrase((nonblank(0'a), nonblanks(`bc`), whites, alpha_to_lower(0'd), blanks_to_nl, xdigit(10), xdigits([1, 15]), eol), `abc D \na1f`).
:- nb_setval(gone, 1), nb_delete(gone), fails(nb_current(gone, _)), get_time(Now), Now > 1.0e9.
:- catch_with_backtrace(throw(ball), ball, true), random_select(X, [a], Rest), X-Rest == a-[].

:- dynamic fact/1.
:- table seen/1.
seen(X) :- assertz(fact(called)), X = 1.
:- seen(_), seen(_), abolish_all_tables, seen(_), gives(F, fact(F), [called, called]).

:- empty_assoc(E), is_assoc(E), list_to_assoc([a-1, b-2], A), min_assoc(A, a, 1), max_assoc(A, b, 2), del_min_assoc(A, a, 1, B), assoc_to_values(B, [2]).
:- list_to_ord_set([b, a, b], [a, b]), is_ordset([a, b]), fails(is_ordset([b, a])), ord_empty([]), ord_memberchk(b, [a, b]), ord_seteq([a], [a]).
:- ord_insert([a, c], b, [a, b, c]), ord_del_element([a, b], a, [b]), ord_intersect([a, b], [b], [b]), ord_symdiff([a, b], [b, c], [a, c]), ord_disjoint([a], [b]).
:- empty_heap(E), add_to_heap(E, 2, b, H), singleton_heap(S, 1, a), merge_heaps(H, S, M), get_from_heap(M, 1, a, R), get_from_heap(R, 2, b, _).
:- add_vertices([a-[b], b-[]], [c], G), vertices(G, [a, b, c]), edges(G, [a-b]), neighbors(a, G, [b]), transpose_ugraph(G, [a-[], b-[a], c-[]]).

:- put_attrs(X, att(a, 1, att(b, 2, []))), get_attrs(X, att(a, 1, att(b, 2, []))), del_attrs(X), fails(attvar(X)).
:- tpartition(=(a), [a, b], [a], [b]), tmember(=(b), [a, b]), only(T, tmember_t(=(c), [a, b], T), false), cond_t(a = a, X = 1, true), X == 1.
:- X in 1..5, X #\= Y, fd_var(Y), fd_inf(X, 1), fd_sup(X, 5), fd_degree(X, 1), fd_set(X, S), fdset_to_range(S, 1..5), fdset_interval(S, 1, 5), empty_interval(2, 1).
:- range_to_fdset(1..2, A), fdset_add_element(A, 5, B), gives(X, fdset_member(X, B), [1, 2, 5]), fdset_del_element(B, 5, C), fdset_eq(A, C).
:- range_to_fdset(1..3, A), range_to_fdset(3..4, B), fdset_intersect(A, B), fdset_union(A, B, U), fdset_union([A, B], U), fdset_subtract(U, B, D), fdset_to_range(D, 1..2).

:- current_input(In), is_stream(In), fails(is_stream(nothing)), seeing(_), ttyflush, flush_output.
:- with_output_to(atom(A), ( writeln(a), put_code(0'b), ansi_format([bold], "~w", [c]) )), A == 'a\nbc'.
:- tmp_file(folder, Folder), make_directory(Folder), exists_directory(Folder),
   directory_file_path(Folder, old, Old), directory_file_path(Folder, new, New), file_directory_name(New, Folder),
   current_output(Before), open(Old, write, Out), set_output(Out), write(ab), set_output(Before), close(Out),
   rename_file(Old, New), directory_files(Folder, Names), memberchk(new, Names), read_file_to_codes(New, `ab`, []),
   open(New, read, Text), peek_code(Text, 0'a), get0(Text, 0'a), close(Text),
   open(New, read, Bytes, [type(binary)]), peek_byte(Bytes, 0'a), close(Bytes),
   delete_file(New), delete_directory(Folder), fails(exists_directory(Folder)).
