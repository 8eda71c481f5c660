% The nodes that can be reached, nearest first.
arc(1, 2).
arc(1, 3).
arc(2, 4).
arc(4, 1).

reached(Start, Nodes) :- spread([Start], [], Nodes).

spread([], Seen, Seen).
spread([Node|Queue], Seen, Nodes) :-
    memberchk(Node, Seen),
    !,
    spread(Queue, Seen, Nodes).
spread([Node|Queue], Seen, Nodes) :-
    findall(Next, arc(Node, Next), Nexts),
    append(Queue, Nexts, Longer),
    spread(Longer, [Node|Seen], Nodes).

%% ?- reached(1, Nodes).
