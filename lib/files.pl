% The names of files, and the shell.

%! file_name_extension(?Base, ?Extension, ?Name)
%  Name is Base, a dot and Extension. If Name has no dot, Extension is ''.
file_name_extension(Base, Extension, Name) :-
    (   var(Name)
    ->  ( atom_concat('.', Bare, Extension) -> true ; Bare = Extension ),
        atom_concat('.', Bare, Ending),
        ( ( Bare == '' ; sub_atom(Base, _, _, 0, Ending) ) -> Name = Base ; atom_concat(Base, Ending, Name) )
    ;   atomic_list_concat(Parts, '.', Name),
        append([First|Middle], [Last], Parts),
        \+ sub_atom(Last, _, _, _, /)
    ->  atomic_list_concat([First|Middle], '.', Base),
        Extension = Last
    ;   Base = Name,
        Extension = ''
    ).

%! is_absolute_file_name(+File)
%  True if File begins at the root.
is_absolute_file_name(File) :- sub_atom(File, 0, _, _, /).

%! directory_file_path(?Folder, ?File, ?Path)
%  Path is File in Folder.
directory_file_path(Folder, File, Path) :-
    (   var(File)
    ->  ( var(Folder) -> file_directory_name(Path, Folder), file_base_name(Path, File) ; '$in_folder'(Folder, File, Path) )
    ;   ( is_absolute_file_name(File) ; Folder == '.' )
    ->  atom_concat('', File, Path)
    ;   var(Folder)
    ->  atom_concat(/, File, Ending),
        atom_concat(Folder, Ending, Path)
    ;   '$in_folder'(Folder, File, Path)
    ).

%! '$in_folder'(+Folder, ?File, ?Path)
'$in_folder'(Folder, File, Path) :-
    ( ( Folder == '' ; sub_atom(Folder, _, _, 0, /) ) -> Front = Folder ; atom_concat(Folder, /, Front) ),
    atom_concat(Front, File, Path).

%! prolog_to_os_filename(?Name, ?SystemName)
%  The two are the same.
prolog_to_os_filename(Name, Name).

%! access_file(+File, +Mode)
%  True if File may be used in the Mode read, write, append or execute, or if it does exist. The Mode none always holds.
access_file(File, Mode) :-
    must_be(oneof([read, write, append, execute, search, exist, none]), Mode),
    (   Mode == none
    ->  true
    ;   ( exists_file(File) ; exists_directory(File) )
    ->  ( memberchk(Mode, [write, append]) -> '$is_writable'(File) ; true )
    ;   memberchk(Mode, [write, append]),
        file_directory_name(File, Folder),
        '$is_writable'(Folder)
    ).

%! absolute_file_name(+Spec, -Absolute, +Options)
%  Finds a file, which may be written folder/file or Alias(File) for an Alias of the program's file_search_path/2. The
%  Options are extensions(List), file_type(prolog or directory), access(Mode), relative_to(Path), file_errors(fail)
%  and solutions(all).
absolute_file_name(Spec, Absolute, Options) :-
    (   is_list(Absolute), Absolute \== []
    ->  absolute_file_name(Spec, Options, Absolute)
    ;   findall(Found, matching_file(Spec, Options, Found), [First|Others])
    ->  ( option(solutions(all), Options) -> member(Absolute, [First|Others]) ; Absolute = First )
    ;   \+ option(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ).

matching_file(Spec, Options, Absolute) :-
    '$spelled_file'(Spec, 0, Name),
    (   option(relative_to(Place), Options)
    ->  ( exists_file(Place) -> file_directory_name(Place, Folder) ; Folder = Place )
    ;   ( prolog_load_context(directory, Folder) ; Folder = '.' )
    ),
    directory_file_path(Folder, Name, Path),
    option(file_type(Type), Options, txt),
    ( memberchk(Type, [prolog, source]) -> Usual = [pl, prolog, ''] ; Usual = [''] ),
    option(extensions(Extensions), Options, Usual),
    member(Extension, Extensions),
    file_name_extension(Path, Extension, File),
    option(access(Mode), Options, none),
    access_file(File, Mode),
    ( Type == directory -> exists_directory(File) ; Mode == none -> true ; \+ exists_directory(File) ),
    absolute_file_name(File, Absolute).

%! '$spelled_file'(+Spec, +Depth, -Name)
'$spelled_file'(Spec, Depth, Name) :-
    must_be(nonvar, Spec),
    (   Spec = Folder/File
    ->  '$spelled_file'(Folder, Depth, Front),
        '$in_folder'(Front, File, Name)
    ;   Spec =.. [Alias, File]
    ->  Depth < 20,
        Deeper is Depth + 1,
        '$hook'(user, file_search_path(Alias, Folder), Goal),
        call(Goal),
        '$spelled_file'(Folder, Deeper, Front),
        '$spelled_file'(File, Deeper, Back),
        '$in_folder'(Front, Back, Name)
    ;   atom_concat('', Spec, Name)
    ).

%! relative_file_name(+File, +Other, -Relative)
%  Relative leads to File from the folder of the file Other.
relative_file_name(File, Other, Relative) :-
    maplist(system:path_steps, [File, Other], [Steps, OtherSteps]),
    steps_from(OtherSteps, Steps, Way),
    atomic_list_concat(Way, /, Relative).

path_steps(File, Steps) :- absolute_file_name(File, Absolute), atomic_list_concat(Steps, /, Absolute).

steps_from([_], Steps, Steps) :- !.
steps_from([Step|Others], [Step, Next|Steps], Way) :- !, steps_from(Others, [Next|Steps], Way).
steps_from([_|Others], Steps, Way) :- findall('..', member(_, Others), Way, Steps).

%! wildcard_match(+Pattern, +Text)
%  Text matches Pattern, in which * is any text, ? any character, [a-z] one of these, and {one,two} either text.
wildcard_match(Pattern, Text) :- string_chars(Pattern, Wild), string_chars(Text, Chars), once(wild_chars(Wild, Chars)).

wild_chars([], []).
wild_chars([First|Wild], Chars) :-
    (   First == (*)
    ->  append(_, Rest, Chars),
        wild_chars(Wild, Rest)
    ;   First == '{', append(Inside, ['}'|After], Wild)
    ->  atom_chars(Choices, Inside),
        atomic_list_concat(Texts, ',', Choices),
        member(Text, Texts),
        atom_chars(Text, Chosen),
        append(Chosen, After, Pattern),
        wild_chars(Pattern, Chars)
    ;   Chars = [Char|Rest],
        (   First == '[', append(Set, [']'|After], Wild)
        ->  once(( append(_, [Low, -, High|_], Set), Low @=< Char, Char @=< High ; Char \== (-), member(Char, Set) ))
        ;   First == (\), Wild = [Escaped|After]
        ->  Char = Escaped
        ;   memberchk(First, [?, Char]),
            After = Wild
        ),
        wild_chars(After, Rest)
    ).

%! expand_file_name(+Pattern, -Files)
%  Files is the sorted list of the files that match a Pattern of wildcard_match/2, or just Pattern if it has no
%  wildcard. It may begin with ~ or with an environment variable such as $HOME.
expand_file_name(Pattern, Files) :-
    atomic_list_concat([First|Steps], /, Pattern),
    (   ( First == (~) -> Variable = 'HOME' ; atom_concat($, Variable, First) ), getenv(Variable, Start)
    ->  Rest = Steps
    ;   First == '', Steps \== []
    ->  Start-Rest = (/)-Steps
    ;   Start-Rest = ''-[First|Steps]
    ),
    findall(File, ( expanded_path(Rest, Start, File), ( is_wild(Pattern) -> access_file(File, exist) ; true ) ), Found),
    sort(Found, Files).

expanded_path([], Path, Path).
expanded_path([Step|Steps], Folder, Path) :-
    (   is_wild(Step)
    ->  '$in_folder'(Folder, '.', Here),
        exists_directory(Here),
        directory_files(Here, Names),
        member(Name, Names),
        wildcard_match(Step, Name),
        ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Step, 0, _, _, '.') ; true )
    ;   Name = Step
    ),
    '$in_folder'(Folder, Name, Next),
    expanded_path(Steps, Next, Path).

is_wild(Text) :- member(Mark, [*, ?, '[', '{']), sub_atom(Text, _, _, _, Mark), !.

%! directory_member(+Folder, -Path, +Options)
%  Path is that of something in Folder. The Options are recursive(true), extensions(List), matches(Pattern) and
%  file_type(directory).
directory_member(Folder, Path, Options) :-
    directory_files(Folder, Names),
    member(Name, Names),
    '$in_folder'(Folder, Name, Own),
    (   \+ ( option(extensions(Extensions), Options), file_name_extension(_, Extension, Name), \+ memberchk(Extension, Extensions) ),
        \+ ( option(matches(Pattern), Options), \+ wildcard_match(Pattern, Name) ),
        \+ ( option(file_type(directory), Options), \+ exists_directory(Own) ),
        Path = Own
    ;   option(recursive(true), Options),
        exists_directory(Own),
        directory_member(Own, Path, Options)
    ).

%! tmp_file_stream(+Encoding, -File, -Stream)
%  Opens a new temporary File for writing, which is not deleted at the end. It may also be called as
%  tmp_file_stream(-File, -Stream, +Options).
tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  [File, Stream, Options] = [First, Second, Third]
    ;   [File, Stream, Options] = [Second, Third, [encoding(First)]]
    ),
    tmp_file(stream, Base),
    option(extension(Extension), Options, ''),
    file_name_extension(Base, Extension, File),
    ( option(encoding(binary), Options) -> Type = binary ; Type = text ),
    open(File, write, Stream, [type(Type)]).

%! chdir(+Folder)
%  Makes Folder the working one.
chdir(Folder) :- working_directory(_, Folder).

%! shell(+Command)
%  Has the system's shell run Command, and fails unless that succeeds.
shell(Command) :- shell(Command, 0).
