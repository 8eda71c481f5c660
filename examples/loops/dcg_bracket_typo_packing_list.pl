% Describe unloading a van, last-loaded item first.
unpack([]) --> [open_doors].
unpack([Item|Items]) -->
    unpack([Items]),
    [take(Item)].

%% ?- phrase(unpack([tent, stove]), Steps).
%% expect loop | count 0 | proved | unpack/3
