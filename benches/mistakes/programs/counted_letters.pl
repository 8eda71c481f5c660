% So many of one letter, then as many of another.
balanced(N) --> letters(N, a), letters(N, b).

letters(0, _) --> [].
letters(N, Letter) -->
    { N > 0 },
    { M is N - 1 },
    [Letter],
    letters(M, Letter).

%% ?- phrase(balanced(2), Letters).
