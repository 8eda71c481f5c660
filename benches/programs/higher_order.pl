% Meta-calls and the library: maplist, call/N, catch, findall, sorting and atoms.

benchmark(_) :-
    findall(N, between(1, 500, N), Ns),
    maplist(scramble(7919), Ns, Keys),
    fold(add, Keys, 0, _),
    maplist(label, Keys, Pairs),
    keysort(Pairs, Sorted),
    msort(Keys, _),
    maplist(checked, Sorted),
    setof(K, L^( member(K-L, Sorted), K mod 3 =:= 0 ), _).

scramble(Factor, N, Key) :- Key is N * Factor mod 1009.
add(X, Y, Z) :- Z is X + Y.
label(Key, Key-Label) :- number_codes(Key, Codes), atom_codes(Suffix, Codes), atom_concat(key, Suffix, Label).
checked(Key-Label) :- catch(( Key mod 10 =:= 0 -> throw(round) ; atom_length(Label, _) ), round, true).

fold(_, [], Total, Total).
fold(Step, [X|Xs], Sum, Total) :- call(Step, X, Sum, Next), fold(Step, Xs, Next, Total).
