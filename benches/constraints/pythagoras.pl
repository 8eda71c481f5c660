% The Pythagorean triples up to 100.
benchmark(_) :- findall(Vs, triple(Vs), All), length(All, 52).

triple([A,B,C]) :- [A,B,C] ins 1..100, A #=< B, A*A + B*B #= C*C, label([A,B,C]).
