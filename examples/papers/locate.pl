% Right recursion over cyclic facts.
at(pencil, lamp).
at(lamp, radio).
at(radio, pencil).
locate(X, Y) :- at(X, Z), locate(Z, Y).
locate(X, Y) :- at(X, Y).

%% ?- locate(pencil,W).
%% with on_loop=prune check=variant history=hash
%% expect exhausted | distinct locate(pencil,lamp) locate(pencil,pencil) locate(pencil,radio)

%% ?- locate(pencil,W).
%% with on_loop=prune check=variant history=list
%% expect exhausted | distinct locate(pencil,lamp) locate(pencil,pencil) locate(pencil,radio)

%% ?- locate(pencil,W).
%% with on_loop=prune check=variant history=clauses
%% expect exhausted | distinct locate(pencil,lamp) locate(pencil,pencil) locate(pencil,radio)

%% ?- locate(pencil,W).
%% with on_loop=prune check=variant history=facts
%% expect exhausted | distinct locate(pencil,lamp) locate(pencil,pencil) locate(pencil,radio)
