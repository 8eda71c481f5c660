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
