% Calling a goal for each element of a list.

%! maplist(:Goal, ?List) is calls(1)
%! maplist(:Goal, ?List1, ?List2) is calls(2)
%! maplist(:Goal, ?List1, ?List2, ?List3) is calls(3)
%! maplist(:Goal, ?List1, ?List2, ?List3, ?List4) is calls(4)
%  Calls Goal with the elements at each position of the lists as further arguments.
maplist(Goal, As) :- map_over(As, Goal).
map_over([], _).
map_over([A|As], Goal) :- call(Goal, A), map_over(As, Goal).

maplist(Goal, As, Bs) :- map_over(As, Bs, Goal).
map_over([], [], _).
map_over([A|As], [B|Bs], Goal) :- call(Goal, A, B), map_over(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- map_over(As, Bs, Cs, Goal).
map_over([], [], [], _).
map_over([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), map_over(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- map_over(As, Bs, Cs, Ds, Goal).
map_over([], [], [], [], _).
map_over([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), map_over(As, Bs, Cs, Ds, Goal).

%! foldl(:Goal, ?List, +Start, ?End) is calls(3)
%! foldl(:Goal, ?List1, ?List2, +Start, ?End) is calls(4)
%! foldl(:Goal, ?List1, ?List2, ?List3, +Start, ?End) is calls(5)
%! foldl(:Goal, ?List1, ?List2, ?List3, ?List4, +Start, ?End) is calls(6)
%  Leads from Start to End by call(Goal, Element, Before, After) for each position, from the left.
foldl(Goal, As, Start, End) :- fold_over(As, Goal, Start, End).
fold_over([], _, End, End).
fold_over([A|As], Goal, Start, End) :- call(Goal, A, Start, Next), fold_over(As, Goal, Next, End).

foldl(Goal, As, Bs, Start, End) :- fold_over(As, Bs, Goal, Start, End).
fold_over([], [], _, End, End).
fold_over([A|As], [B|Bs], Goal, Start, End) :-
    call(Goal, A, B, Start, Next),
    fold_over(As, Bs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Start, End) :- fold_over(As, Bs, Cs, Goal, Start, End).
fold_over([], [], [], _, End, End).
fold_over([A|As], [B|Bs], [C|Cs], Goal, Start, End) :-
    call(Goal, A, B, C, Start, Next),
    fold_over(As, Bs, Cs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Ds, Start, End) :- fold_over(As, Bs, Cs, Ds, Goal, Start, End).
fold_over([], [], [], [], _, End, End).
fold_over([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Start, End) :-
    call(Goal, A, B, C, D, Start, Next),
    fold_over(As, Bs, Cs, Ds, Goal, Next, End).

%! scanl(:Goal, ?List, +Start, ?Values) is calls(3)
%! scanl(:Goal, ?List1, ?List2, +Start, ?Values) is calls(4)
%  As foldl, but Values lists Start and every value after it.
scanl(Goal, List, Start, [Start|Values]) :- scan_over(List, Goal, Start, Values).

scan_over([], _, _, []).
scan_over([X|List], Goal, Start, [Next|Values]) :-
    call(Goal, X, Start, Next),
    scan_over(List, Goal, Next, Values).

scanl(Goal, As, Bs, Start, [Start|Values]) :- scan_over(As, Bs, Goal, Start, Values).

scan_over([], [], _, _, []).
scan_over([A|As], [B|Bs], Goal, Start, [Next|Values]) :-
    call(Goal, A, B, Start, Next),
    scan_over(As, Bs, Goal, Next, Values).

%! include(:Test, +List, ?Included) is calls(1)
%! exclude(:Test, +List, ?Excluded) is calls(1)
%! partition(:Test, +List, ?Included, ?Excluded) is calls(1)
%  Included is the elements of List for which Test succeeds, and Excluded the others.
include(Test, List, Included) :- keep_passing(List, Test, Included).

keep_passing([], _, []).
keep_passing([X|List], Test, Kept) :-
    ( call(Test, X) -> Kept = [X|Rest] ; Kept = Rest ),
    keep_passing(List, Test, Rest).

exclude(Test, List, Excluded) :- keep_failing(List, Test, Excluded).

keep_failing([], _, []).
keep_failing([X|List], Test, Kept) :-
    ( call(Test, X) -> Kept = Rest ; Kept = [X|Rest] ),
    keep_failing(List, Test, Rest).

partition(Test, List, Included, Excluded) :- split_by(List, Test, Included, Excluded).

split_by([], _, [], []).
split_by([X|List], Test, Included, Excluded) :-
    (   call(Test, X)
    ->  Included = [X|Rest],
        split_by(List, Test, Rest, Excluded)
    ;   Excluded = [X|Rest],
        split_by(List, Test, Included, Rest)
    ).

%! partition(:Compare, +List, ?Less, ?Equal, ?Greater) is calls(2)
%  Shares out List by the Order, <, = or >, that call(Compare, Element, Order) gives.
partition(Compare, List, Less, Equal, Greater) :- split_in_three(List, Compare, Less, Equal, Greater).

split_in_three([], _, [], [], []).
split_in_three([X|List], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<)
    ->  Less = [X|Rest],
        split_in_three(List, Compare, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [X|Rest],
        split_in_three(List, Compare, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [X|Rest],
        split_in_three(List, Compare, Less, Equal, Rest)
    ;   domain_error(order, Order)
    ).

%! convlist(:Goal, +List, ?Results) is calls(2)
%  As maplist/3, but leaves out the elements for which Goal fails.
convlist(Goal, List, Results) :- convert_each(List, Goal, Results).

convert_each([], _, []).
convert_each([X|List], Goal, Results) :-
    (   call(Goal, X, Y)
    ->  Results = [Y|Rest]
    ;   Results = Rest
    ),
    convert_each(List, Goal, Rest).

%! >>(+Parameters, :Body) is calls(>>)
%! >>(+Parameters, :Body, ?A) is calls(>>)
%! >>(+Parameters, :Body, ?A, ?B) is calls(>>)
%! >>(+Parameters, :Body, ?A, ?B, ?C) is calls(>>)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D) is calls(>>)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E) is calls(>>)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F) is calls(>>)
%  A lambda, as in maplist([X, Y]>>(Y is 2*X), Xs, Ys). It is copied for each call, but for the
%  variables in Shared when it is written Shared/[X, Y]>>Body.
>>(Parameters, Body) :- '$lambda'(Parameters, Body, []).
>>(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
>>(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
>>(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
>>(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
>>(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).
>>(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F]).

'$lambda'(Written, Body, Arguments) :-
    (   nonvar(Written),
        Written = Shared/_
    ->  copy_term(Written-Body, Shared/Parameters-Goal)
    ;   copy_term(Written-Body, Parameters-Goal)
    ),
    ( is_list(Parameters) -> true ; must_be(list, Parameters) ),
    '$bind_parameters'(Parameters, Arguments, Extra),
    (   Extra == []
    ->  call(Goal)
    ;   apply(Goal, Extra)
    ).

'$bind_parameters'([], Extra, Extra).
'$bind_parameters'([Parameter|Parameters], Arguments, Extra) :-
    (   Arguments = [Argument|Rest]
    ->  Parameter = Argument,
        '$bind_parameters'(Parameters, Rest, Extra)
    ;   domain_error(lambda_parameters, [Parameter|Parameters])
    ).

%! /(+Shared, :Goal, ?A) is calls(1)
%! /(+Shared, :Goal, ?A, ?B) is calls(2)
%! /(+Shared, :Goal, ?A, ?B, ?C) is calls(3)
%  Calls a copy of Goal that shares only the variables of Shared, which is written in braces.
/(Shared, Goal, A) :- >>(Shared/[], Goal, A).
/(Shared, Goal, A, B) :- >>(Shared/[], Goal, A, B).
/(Shared, Goal, A, B, C) :- >>(Shared/[], Goal, A, B, C).
