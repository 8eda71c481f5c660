% Recursion with #= on unknowns: a factorial backwards, and constraints posted before the recursive call.
benchmark(_) :- factorial(N, 39916800), N =:= 11, size(List, 60), size(List, Size), Size =:= 60.

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

size([], 0).
size([_|Xs], N) :- N #> 0, N #= M + 1, size(Xs, M).
