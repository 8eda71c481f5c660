win(X) :- move(X, Y), \+ win(Y).
move(a, b).
move(a, c).
move(b, c).
move(c, d).

%% ?- win(X).
%% with check=expanded
%% expect exhausted | answers win(a) win(c)

%% ?- win(X).
%% with check=lp
%% expect exhausted | answers win(a) win(c)
