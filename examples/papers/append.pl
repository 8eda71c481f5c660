append([], X, X).
append([X|Y], U, [X|Z]) :- append(Y, U, Z).

%% ?- append([1,2],[3],L).
%% with check=expanded
%% expect exhausted | answers append([1,2],[3],[1,2,3]) | complete

%% ?- append([1,2],[3],[4]).
%% with check=expanded
%% expect exhausted | count 0

%% ?- append(A,B,[1,2]).
%% with check=expanded
%% expect exhausted | answers append([],[1,2],[1,2]) append([1],[2],[1,2]) append([1,2],[],[1,2])

%% ?- append(A,[1,2],C).
%% with check=expanded
%% expect loop | chain append(_,[1,2],_) append(_,[1,2],_) append(_,[1,2],_)

%% ?- append(A,B,C).
%% with check=expanded
%% expect loop | chain append(_,_,_) append(_,_,_) append(_,_,_)

%% ?- append([X|Y],[],Y).
%% with check=expanded
%% expect loop | chain append([_|_],[],_) append([_|_],[],_) append([_|_],[],_)

%% ?- append([X|Y],Y,[Z|Y]).
%% with check=expanded
%% expect loop | chain append(_,_,_) append(_,[_|_],_) append(_,[_,_|_],_)

%% ?- append([1,2],[3],L).
%% with check=lp
%% expect exhausted | answers append([1,2],[3],[1,2,3]) | complete

%% ?- append([1,2],[3],[4]).
%% with check=lp
%% expect exhausted | count 0

%% ?- append(A,B,[1,2]).
%% with check=lp
%% expect exhausted | answers append([],[1,2],[1,2]) append([1],[2],[1,2]) append([1,2],[],[1,2])

%% ?- append(A,[1,2],C).
%% with check=lp
%% expect loop | chain append(_,[1,2],_) append(_,[1,2],_) append(_,[1,2],_)

%% ?- append(A,B,C).
%% with check=lp
%% expect loop | chain append(_,_,_) append(_,_,_) append(_,_,_)

%% ?- append([X|Y],[],Y).
%% with check=lp
%% expect loop | chain append([_|_],[],_) append([_|_],[],_) append([_|_],[],_)

%% ?- append([X|Y],Y,[Z|Y]).
%% with check=lp
%% expect loop | chain append(_,_,_) append(_,[_|_],_) append(_,[_,_|_],_)
