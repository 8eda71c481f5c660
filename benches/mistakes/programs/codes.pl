% The codes of a given length that hold a certain key.
key(0).
key(1).

code(Length, Code) :-
    length(Code, Length),
    member(1, Code),
    maplist(key, Code).

%% ?- code(2, Code).
