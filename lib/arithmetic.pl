% Relations between integers.

%! plus(?A, ?B, ?Sum) is moded grounds evaluates opaque
%  Sum is A + B. Two of the three must be known.
plus(A, B, Sum) :-
    (   var(A)
    ->  A is Sum - B
    ;   var(B)
    ->  B is Sum - A
    ;   Sum is A + B
    ).

%! divmod(+Dividend, +Divisor, ?Quotient, ?Remainder)
%  Quotient is Dividend div Divisor, and Remainder is Dividend mod Divisor.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

%! abs(+Number, ?Absolute)
%! truncate(+Number, ?Integer)
%  The arithmetic functions of these names, as predicates.
abs(Number, Absolute) :- Absolute is abs(Number).

truncate(Number, Integer) :- Integer is truncate(Number).

%! nth_integer_root_and_remainder(+N, +Integer, ?Root, ?Remainder)
%  Root is the Nth root of Integer, rounded towards zero, and Root^N + Remainder is Integer.
nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, Integer),
    (   Integer =:= 0
    ->  Root = 0
    ;   Integer < 0, N mod 2 =:= 0
    ->  throw(error(evaluation_error(undefined), _))
    ;   Above is 2 << (msb(abs(Integer)) // N),
        newton_root(N, abs(Integer), Above, Size),
        Root is sign(Integer) * Size
    ),
    Remainder is Integer - Root^N.

newton_root(N, Integer, Guess, Root) :-
    Next is ((N - 1) * Guess + Integer // Guess^(N - 1)) // N,
    ( Next < Guess -> newton_root(N, Integer, Next, Root) ; Root = Guess ).

%! rational(@Term)
%! rational(@Term, ?Numerator, ?Denominator)
%  True of the integers, which are the only rational numbers here.
rational(Term) :- integer(Term).

rational(Term, Term, 1) :- integer(Term).
