% The words of a given length that an automaton accepts.
move(even, a, odd).
move(odd, a, even).
move(even, b, even).

accepts(even, []).
accepts(State, [Letter|Word]) :-
    move(State, Letter, Next),
    accepts(Next, Word).

word(Length, Word) :-
    length(Word, Length),
    accepts(even, Word).

%% ?- word(3, Word).
