% Ask factorial(3, F), and press ; after its answer. Then try :why, :trace and :fix.

factorial(0, 1).
factorial(N, F) :-
    M is N - 1,
    factorial(M, G),
    F is N * G.
