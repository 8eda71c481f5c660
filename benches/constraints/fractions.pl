% A/BC + D/EF + G/HI = 1 with nine different digits.
benchmark(_) :-
    Vs = [A,B,C,D,E,F,G,H,I], Vs ins 1..9, all_different(Vs),
    X #= 10*B + C, Y #= 10*E + F, Z #= 10*H + I,
    A*Y*Z + D*X*Z + G*X*Y #= X*Y*Z, A*Y #>= D*X, D*Z #>= G*Y, 3*A #>= X, 3*G #=< Z,
    findall(Vs, label(Vs), [[9,1,2,5,3,4,7,6,8]]).
