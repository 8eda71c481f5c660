% A number in binary.
binary(N, Bits) :- bits(N, [], Bits).

bits(0, Bits, Bits).
bits(N, SoFar, Bits) :-
    N > 0,
    Bit is N mod 2,
    Half is N // 2,
    bits(Half, [Bit|SoFar], Bits).

%% ?- binary(22, Bits).
