value(Expression, Expected) :- only(X, X is Expression, Expected).

:- value(7 // -2, -3), value(7 div -2, -4), value(7 mod -2, -1), value(7 rem -2, 1), value(7 / 2, 3.5).
:- value(9223372036854775807 + 1, 9223372036854775808), value(2^100 // 2^98, 4), value(1 << 70 >> 69, 2).
:- value(round(2.5), 3), value(truncate(-2.5), -2), value(max(1, 2.0), 2.0), value(gcd(12, 18), 6), value(5 xor 3, 6).
:- 1 =:= 1.0, 1 < 2^70, 2^70 < 1.0e30.
:- raises(_ is 1 / 0, evaluation_error(zero_divisor)), raises(_ is a + 1, type_error(evaluable, a/0)), raises(_ is _ + 1, instantiation_error).
:- raises(_ is 1.5 mod 2, type_error(integer, 1.5)), raises(_ is 1.0e308 * 10, evaluation_error(float_overflow)).
:- gives(X, between(1, 3, X), [1, 2, 3]), only(Y, succ(Y, 4), 3), fails(succ(_, 0)), only(Z, plus(2, Z, 5), 3).
:- only(X, succ(9223372036854775807, X), 9223372036854775808), raises(succ(_, _), instantiation_error).

% Big integers come back from the heap as they went, whatever their length.
:- forall(( between(58, 1100, N), member(D, [-1, 0, 1]), member(S, [1, -1]) ),
          ( X is S * (1 << N + D), Y is S * (2 ^ N + D), X == Y, (abs(X) - D) >> N =:= 1, atom_number(A, X), atom_number(A, Y) )).

:- X is nan, X =\= X, \+ X =:= X, \+ X < 1, \+ X >= 1, call(=\=, X, 1), \+ call(=<, X, 1).
:- forall(( member(A, [7, -7]), member(B, [2, -2]) ), ( X is A << 70 + 1, Y is B << 70, X =:= (X div Y) * Y + X mod Y, sign(X mod Y) =:= sign(Y) )).
:- X is 1 << 600000, format(atom(A), '~w', [f(X, _, X)]), format(atom(D), '~d', [X]), sub_atom(A, 2, _, _, D), sub_atom(A, _, _, 1, D).

% Compiled arithmetic has short cuts by size, and evaluating a term has others. They must agree at each border.
border(X) :- member(N, [0, 1, 32, 60, 63, 64, 126, 127, 128, 200, 9000]), member(D, [-1, 0, 1]), member(S, [1, -1]), X is S * (2 ^ N + D).
compiled(A, B, [A + B, A - B, A * B, A /\ B, A \/ B, A xor B, sign(A), \ A], [C, D, E, F, G, H, I, J]) :-
    C is A + B, D is A - B, E is A * B, F is A /\ B, G is A \/ B, H is A xor B, I is sign(A), J is \ A.
compiled(A, B, [A // B, A mod B, A rem B], [C, D, E]) :- B =\= 0, C is A // B, D is A mod B, E is A rem B.
compiled(A, _, [A << B, A >> B], [C, D]) :- member(B, [-1, 0, 64, 126, 127, 128]), C is A << B, D is A >> B.
:- forall(( border(A), border(B), compiled(A, B, Terms, Values) ), maplist(is, Values, Terms)).
:- forall(( border(A), border(B), compare(Order, A, B) ), ( A < B -> Order == (<) ; A > B -> Order == (>) ; Order == (=) )).
