% SEND + MORE = MONEY, and DONALD + GERALD = ROBERT.
benchmark(_) :- findall(W, money(W), [[9,5,6,7,1,0,8,2]]), findall(W, robert(W), [[5,2,6,4,8,1,9,7,3,0]]).

money(Vs) :-
    Vs = [S,E,N,D,M,O,R,Y], Vs ins 0..9, all_different(Vs), S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y,
    label(Vs).

robert(Vs) :-
    Vs = [D,O,N,A,L,G,E,R,B,T], Vs ins 0..9, all_different(Vs), D #\= 0, G #\= 0,
    100000*D + 10000*O + 1000*N + 100*A + 10*L + D + 100000*G + 10000*E + 1000*R + 100*A + 10*L + D
        #= 100000*R + 10000*O + 1000*B + 100*E + 10*R + T,
    labeling([ff], Vs).
