% The files and the clauses of the program.

%! load_files(+Files) is declares
%! load_files(+Files, +Options) is declares
%  As consult/1, or with if(not_loaded) or if(changed) as ensure_loaded/1.
load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    ( option(if(When), Options), memberchk(When, [not_loaded, changed]) -> ensure_loaded(Files) ; consult(Files) ).

%! load_test_files(+Options)
%  Loads the file Name.plt beside each consulted file Name.pl that has one.
load_test_files(_) :-
    forall(( source_file(File), file_name_extension(Base, pl, File), file_name_extension(Base, plt, Tests), exists_file(Tests) ),
           ensure_loaded(Tests)).

%! '$source_path'(+Spec, -File)
'$source_path'(Spec, File) :- absolute_file_name(Spec, File, [file_type(prolog), access(read), file_errors(fail)]).

%! exists_source(+Spec)
%  True if consult/1 would find this file or library.
exists_source(Spec) :- ( Spec = library(Name) -> '$has_library'(Name) ; '$source_path'(Spec, _) ).

%! source_file(?File)
%! source_file(?Head, ?File) is names
%  File has been consulted; it has a clause for Head.
source_file(File) :- '$sources'(_, Files), member(File, Files).

source_file(Head, File) :-
    predicate_property(Head, number_of_clauses(_)),
    once(( nth_clause(Head, _, Reference), clause_property(Reference, file(Own)) )),
    File = Own.

%! prolog_load_context(?Key, ?Value)
%  The source, file, directory, module or dialect of the file that is being loaded.
prolog_load_context(Key, Value) :-
    '$sources'([File], _),
    file_directory_name(File, Folder),
    context_module(Module),
    current_prolog_flag(dialect, Dialect),
    Facts = [source-File, file-File, directory-Folder, module-Module, dialect-Dialect],
    ( var(Key) -> member(Key-Value, Facts) ; memberchk(Key-Value, Facts) ).

%! nth_clause(+Head, ?Index, ?Reference) is names
%  Reference is that of the clause at Index, from 1, among all those of the predicate of Head.
nth_clause(Head, Index, Reference) :-
    strip_module(Head, Module, Plain),
    ( var(Plain), nonvar(Reference) -> clause(Known, _, Reference) ; Known = Plain ),
    most_general_goal(Known, General),
    findall(Own, clause(Module:General, _, Own), References),
    nth1(Index, References, Reference),
    Plain = General.

%! instance(+Reference, ?Term)
%  Term is the clause or the record that Reference stands for.
instance(Reference, Term) :-
    (   subsumes_term('$clause'(_, _), Reference)
    ->  clause(Head, Body, Reference),
        ( Body == true -> Term = Head ; Term = (Head :- Body) )
    ;   must_be(nonvar, Reference),
        recorded(_, Term, Reference)
    ).

%! clause_property(+Reference, ?Property)
%  Property is erased, fact, predicate(Name/Arity), file(File) or line_count(Line).
clause_property(Reference, Property) :-
    must_be(nonvar, Reference),
    (   clause(Head, Body, Reference)
    ->  functor(Head, Name, Arity),
        (   Body == true, Property = fact
        ;   Property = predicate(Name/Arity)
        ;   '$clause_place'(Reference, Source, Line), absolute_file_name(Source, File), member(Property, [file(File), line_count(Line)])
        )
    ;   Property = erased
    ).
