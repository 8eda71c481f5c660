% Random numbers and choices.

%! set_random(+Option)
%  With seed(Integer), makes the numbers that follow repeatable. With seed(random), seeds from the clock.
set_random(Option) :-
    (   Option == seed(random)
    ->  get_time(Now),
        Seed is truncate(Now * 1000000)
    ;   Option = seed(Seed)
    ->  true
    ;   domain_error(random_option, Option)
    ),
    '$seed'(Seed).

%! random(-Float) is opaque
%  Float is between 0 and 1.
random(Float) :- Float is random_float.

%! random(+Low, +High, -Number)
%  Number is at least Low and less than High. It is an integer if both are.
random(Low, High, Number) :-
    (   integer(Low),
        integer(High)
    ->  Low < High,
        Number is Low + random(High - Low)
    ;   Number is Low + (High - Low) * random_float
    ).

%! random_between(+Low, +High, -Integer)
%  Integer is from Low to High, both included.
random_between(Low, High, Integer) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    Integer is Low + random(High - Low + 1).

%! maybe
%! maybe(+Probability)
%! maybe(+Times, +OutOf)
%  Succeeds half of the time, with this Probability, or so many Times OutOf so many.
maybe :- random(2) =:= 0.

maybe(Probability) :- random_float < Probability.

maybe(Times, OutOf) :- random(OutOf) < Times.

%! random_subseq(+List, -Chosen, -Others)
%! random_numlist(+Probability, +Low, +High, -List)
%! random_perm2(?A, ?B, ?X, ?Y)
%  Chooses each element of List by the toss of a coin; each integer from Low to High with this Probability; an order of A and B.
random_subseq(List, Chosen, Others) :- partition(system:is_tossed(0.5), List, Chosen, Others).

random_numlist(Probability, Low, High, List) :- findall(N, ( between(Low, High, N), maybe(Probability) ), List).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

is_tossed(Probability, _) :- maybe(Probability).

%! random_member(-Element, +List)
%! random_select(-Element, +List, -Rest)
%  Element is drawn from List, and Rest is the others. Fails if List is empty.
random_member(X, List) :- random_index(List, Index), nth1(Index, List, X).

random_select(X, List, Rest) :- random_index(List, Index), nth1(Index, List, X, Rest).

random_index(List, Index) :- must_be(list, List), length(List, Length), random_between(1, Length, Index).

%! random_permutation(+List, -Shuffled)
%  Shuffled has the elements of List in a random order.
random_permutation(List, Shuffled) :-
    must_be(list, List),
    with_random_keys(List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

with_random_keys([], []).
with_random_keys([X|List], [Key-X|Pairs]) :- Key is random(1 << 59), with_random_keys(List, Pairs).

%! randset(+Count, +High, -Set)
%! randseq(+Count, +High, -List)
%  Count different integers from 1 to High, in rising or in random order.
randset(Count, High, Set) :-
    must_be(nonneg, Count),
    Count =< High,
    Top is High - Count + 1,
    draw_up_to(Top, High, t, Drawn),
    assoc_to_keys(Drawn, Set).

randseq(Count, High, List) :- randset(Count, High, Set), random_permutation(Set, List).

% Floyd's sampling takes one draw for each element.
draw_up_to(Top, High, Before, Drawn) :-
    (   Top > High
    ->  Drawn = Before
    ;   random_between(1, Top, Draw),
        ( get_assoc(Draw, Before, _) -> New = Top ; New = Draw ),
        put_assoc(New, Before, drawn, After),
        Next is Top + 1,
        draw_up_to(Next, High, After, Drawn)
    ).
