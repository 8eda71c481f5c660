% Decide whether a robot can fetch a mug and bring it to the desk.
step(robot(_, Load), robot(_Anywhere, Load)).
step(robot(kitchen, empty), robot(kitchen, mug)).
achievable(robot(desk, mug)).
achievable(State) :- step(State, Next), achievable(Next).

%% ?- achievable(robot(dock, empty)).
%% expect loop | count 0 | proved | achievable/1
