% A left-recursive grammar. Ask phrase(sum(Value), [1, +, 2, +, 3]), and then :fix.

sum(Value) --> sum(Left), [+], term(Right), { Value is Left + Right }.
sum(Value) --> term(Value).

term(Number) --> [Number], { number(Number) }.
