% Directed graphs, as ordered lists of pairs Vertex-Successors.

%! vertices_edges_to_ugraph(+Vertices, +Edges, ?Graph)
%  Graph has these Vertices, and the Edges From-To with their ends.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    group_pairs_by_key(Sorted, Groups),
    with_successors(All, Groups, Graph).

with_successors([], _, []).
with_successors([Vertex|Vertices], Groups, [Vertex-Successors|Graph]) :-
    (   Groups = [Source-Targets|Rest],
        Source == Vertex
    ->  Successors = Targets,
        with_successors(Vertices, Rest, Graph)
    ;   Successors = [],
        with_successors(Vertices, Groups, Graph)
    ).

%! vertices(+Graph, ?Vertices)
%! edges(+Graph, ?Edges)
%  The ordered list of the vertices of Graph, or of its edges From-To.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([Vertex-Successors|Graph], Edges) :- edges_from(Successors, Vertex, Edges, Rest), edges(Graph, Rest).

edges_from([], _, Rest, Rest).
edges_from([To|Successors], From, [From-To|Edges], Rest) :- edges_from(Successors, From, Edges, Rest).

%! add_vertices(+Graph, +Vertices, ?Larger)
%! add_edges(+Graph, +Edges, ?Larger)
%! del_edges(+Graph, +Edges, ?Smaller)
%  Graph with more vertices, with more edges, or with fewer edges.
add_vertices(Graph, New, Larger) :- change_graph(Graph, New, [], [], Larger).

add_edges(Graph, New, Larger) :- change_graph(Graph, [], New, [], Larger).

del_edges(Graph, Old, Smaller) :- change_graph(Graph, [], [], Old, Smaller).

change_graph(Graph, NewVertices, NewEdges, OldEdges, Changed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    sort(OldEdges, Unwanted),
    ord_subtract(Edges, Unwanted, Kept),
    append(NewVertices, Vertices, AllVertices),
    append(NewEdges, Kept, AllEdges),
    vertices_edges_to_ugraph(AllVertices, AllEdges, Changed).

%! neighbours(+Vertex, +Graph, ?Successors)
%! neighbors(+Vertex, +Graph, ?Successors)
%  Successors is the ordered set of the vertices to which an edge leads from Vertex.
neighbours(Vertex, [Here-Targets|Graph], Successors) :-
    ( Here == Vertex -> Successors = Targets ; neighbours(Vertex, Graph, Successors) ).

neighbors(Vertex, Graph, Successors) :- neighbours(Vertex, Graph, Successors).

%! transpose_ugraph(+Graph, ?Transposed)
%  Transposed is Graph with each edge reversed.
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

%! reachable(+Vertex, +Graph, ?Vertices)
%! transitive_closure(+Graph, ?Closure)
%  The vertices on paths from Vertex, itself included; the graph with an edge for each path.
reachable(Vertex, Graph, Vertices) :- ord_list_to_assoc(Graph, Index), reached_from(Index, [Vertex], Vertices).

transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    map_assoc(system:reached_from(Index), Index, Closed),
    assoc_to_list(Closed, Closure).

reached_from(Index, Start, Vertices) :- visit_all(Start, Index, t, Seen), assoc_to_keys(Seen, Vertices).

visit_all([], _, Seen, Seen).
visit_all([Vertex|Pending], Index, Before, Seen) :-
    (   get_assoc(Vertex, Before, _)
    ->  visit_all(Pending, Index, Before, Seen)
    ;   get_assoc(Vertex, Index, Successors),
        put_assoc(Vertex, Before, seen, After),
        append(Successors, Pending, Next),
        visit_all(Next, Index, After, Seen)
    ).

%! top_sort(+Graph, ?Vertices)
%  Vertices is in an order in which every edge leads forwards. Fails if Graph has a cycle.
top_sort(Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    vertices(Graph, All),
    reverse(All, Roots),
    finish_all(Roots, Index, t, _, [], Vertices).

% A search in depth puts each vertex in front of all that it leads to. Its mark is bound when it is finished.
finish_all([], _, Marks, Marks, Order, Order).
finish_all([Vertex|Vertices], Index, Marks0, Marks, Order0, Order) :-
    (   get_assoc(Vertex, Marks0, Mark)
    ->  Mark == finished,
        finish_all(Vertices, Index, Marks0, Marks, Order0, Order)
    ;   put_assoc(Vertex, Marks0, Mark, Marks1),
        get_assoc(Vertex, Index, Successors),
        finish_all(Successors, Index, Marks1, Marks2, Order0, Order1),
        Mark = finished,
        finish_all(Vertices, Index, Marks2, Marks, [Vertex|Order1], Order)
    ).

%! del_vertices(+Graph, +Vertices, ?Smaller)
%  Graph without these Vertices and their edges.
del_vertices(Graph, Vertices, Smaller) :- sort(Vertices, Gone), without_vertices(Graph, Gone, Smaller).

without_vertices([], _, []).
without_vertices([Vertex-Successors|Graph], Gone, Smaller) :-
    (   ord_memberchk(Vertex, Gone)
    ->  Smaller = Rest
    ;   ord_subtract(Successors, Gone, Left),
        Smaller = [Vertex-Left|Rest]
    ),
    without_vertices(Graph, Gone, Rest).

%! ugraph_union(+Graph1, +Graph2, ?Union)
%! compose(+Graph1, +Graph2, ?Composition)
%! complement(+Graph, ?Complement)
%  The graph with the edges of both; with an edge for each of Graph1 that one of Graph2 follows; with the edges between
%  different vertices that Graph lacks.
ugraph_union(Graph1, Graph2, Union) :-
    vertices(Graph2, Vertices),
    edges(Graph2, Edges),
    add_vertices(Graph1, Vertices, Larger),
    add_edges(Larger, Edges, Union).

compose(Graph1, Graph2, Composition) :-
    ugraph_union(Graph1, Graph2, Union),
    vertices(Union, Vertices),
    edges(Graph1, First),
    findall(From-To, ( member(From-Middle, First), neighbours(Middle, Graph2, Targets), member(To, Targets) ), Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Composition).

complement(Graph, Complement) :-
    vertices(Graph, All),
    findall(Vertex-Lacking,
            ( member(Vertex-Successors, Graph), ord_add_element(Successors, Vertex, Had), ord_subtract(All, Had, Lacking) ),
            Complement).
