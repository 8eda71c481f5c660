% Other names for predicates on atoms.

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! atomics_to_string(+Parts, ?Atom)
%  The same as atomic_list_concat/2 and atomic_list_concat/3.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

atomics_to_string(Parts, Atom) :- atomic_list_concat(Parts, Atom).

%! text_concat(?Front, ?Back, ?Whole)
%  The same as string_concat/3.
text_concat(Front, Back, Whole) :- string_concat(Front, Back, Whole).

%! string_lines(?Text, ?Lines)
%  Lines lists the lines of Text, without their ends.
string_lines(Text, Lines) :-
    (   var(Text)
    ->  append(Lines, [''], Ended),
        atomic_list_concat(Ended, '\n', Text)
    ;   split_string(Text, '\n', '\r', Parts),
        ( append(Whole, [''], Parts) -> Lines = Whole ; Lines = Parts )
    ).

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
