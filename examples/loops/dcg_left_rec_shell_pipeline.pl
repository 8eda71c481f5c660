% Parse a shell pipeline into a left-nested tree.
pipeline(into(Left, Right)) --> pipeline(Left), [pipe], command(Right).
pipeline(Cmd) --> command(Cmd).
command(ls) --> [ls].
command(sort) --> [sort].
command(head) --> [head].

%% ?- phrase(pipeline(T), [ls, pipe, sort, pipe, head]).
%% expect loop | count 0 | proved | pipeline/3
