% Recursion with #= on known integers: Fibonacci numbers, Collatz sequences and the length of a list.
benchmark(_) :- fibonacci(18, 2584), longest(300, 0, 127), length(List, 5000), size(List, 0, 5000).

fibonacci(0, 0).
fibonacci(1, 1).
fibonacci(N, F) :- N #> 1, A #= N - 1, B #= N - 2, fibonacci(A, G), fibonacci(B, H), F #= G + H.

longest(0, Most, Most).
longest(N, Before, Most) :- N #> 0, collatz(N, 0, Steps), Now #= max(Before, Steps), M #= N - 1, longest(M, Now, Most).

collatz(1, Steps, Steps).
collatz(N, Before, Steps) :- N #> 1, ( N mod 2 #= 0 -> M #= N // 2 ; M #= 3*N + 1 ), Now #= Before + 1, collatz(M, Now, Steps).

size([], N, N).
size([_|Xs], Before, N) :- Now #= Before + 1, size(Xs, Now, N).
