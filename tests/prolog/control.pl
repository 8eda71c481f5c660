n(1). n(2). n(3).
first(X) :- n(X), !.
cut_in_branch(X) :- ( n(X), X > 1, ! ; X = none ).
cut_in_call(X) :- call(( n(X), ! )) ; X = other.
note(Event) :- assertz(event(Event)).
down(0) :- !.
down(N) :- M is N - 1, down(M).

:- only(X, first(X), 1), gives(Y, cut_in_branch(Y), [2]), gives(Z, cut_in_call(Z), [1, other]).
:- gives(X, ( n(X) -> true ; X = no ), [1]), gives(Y, ( n(Y) *-> true ; Y = no ), [1, 2, 3]), gives(Z, ( fail *-> true ; Z = no ), [no]).
:- only(X, \+ \+ X = 1, _), only(Y, once(n(Y)), 1), ignore(fail), only(S, call(plus(1), 2, S), 3).
:- raises(call(( fail, 1 )), type_error(callable, _)), raises(call(_), instantiation_error), raises(missing, existence_error(procedure, missing/0)).
:- only(X-B, catch(( X = bound, throw(ball(X)) ), ball(B), true), _-bound), catch(catch(throw(a), b, fail), a, true).
:- gives(X, catch(n(X), _, true), [1, 2, 3]).
:- once(setup_call_cleanup(note(setup), n(_), note(cut))), fails(call_cleanup(fail, note(failed))),
   catch(call_cleanup(throw(up), note(thrown)), up, true), gives(E, event(E), [setup, cut, failed, thrown]).
:- gives(R, call_with_depth_limit(down(50), 10, R), [depth_limit_exceeded]).
:- gives(R, call_with_inference_limit(down(-1), 1000, R), [inference_limit_exceeded]).
:- catch(( call_with_time_limit(0.01, down(-1)), fail ), time_limit_exceeded, true).
