% Arithmetic makes new constants, which the papers' finite alphabets do not cover.
up(N) :- M is N + 1, up(M).
down(0).
down(N) :- N > 0, M is N - 1, down(M).

%% ?- up(0).
%% with check=expanded
%% expect loop | up/1

%% ?- down(2000).
%% with check=expanded budget=500
%% expect exhausted | count 1

%% ?- numlist(1,500,L), reverse(L,[X|_]).
%% with check=expanded budget=500
%% expect exhausted | count 1

%% ?- up(0).
%% with check=lp
%% expect loop | up/1

%% ?- down(2000).
%% with check=lp budget=500
%% expect exhausted | count 1

%% ?- numlist(1,500,L), reverse(L,[X|_]).
%% with check=lp budget=500
%% expect exhausted | count 1
