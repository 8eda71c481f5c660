% Lists of pairs Key-Value.

%! pairs_keys_values(?Pairs, ?Keys, ?Values)
%! pairs_keys(?Pairs, ?Keys)
%! pairs_values(?Pairs, ?Values)
%  Keys and Values list the two sides of Pairs.
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

%! transpose_pairs(+Pairs, ?Transposed)
%  Transposed is Pairs with keys and values exchanged, sorted by the new keys.
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

%! map_list_to_pairs(:Goal, +List, ?Pairs) is calls(2)
%  Pairs has Key-Element for each element of List, where call(Goal, Element, Key).
map_list_to_pairs(Goal, List, Pairs) :-
    maplist(Goal, List, Keys),
    pairs_keys_values(Pairs, Keys, List).

%! group_pairs_by_key(+Pairs, ?Groups)
%  Groups has Key-Values for each run of pairs with the same key.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_run(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

values_of_run(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Later],
        Next == Key
    ->  Values = [Value|More],
        values_of_run(Later, Key, More, Rest)
    ;   Values = [],
        Rest = Pairs
    ).
