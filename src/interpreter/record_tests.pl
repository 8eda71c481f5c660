% Whether a goal breaks a claim of its predicate's record. The goal ok succeeds once, and spy is undefined.

ok.
ok(_).
ok(_, _).
ok(_, _, _).
ok(_, _, _, _).
ok(_, _, _, _, _).

broken(Cases, Claims, Claim-Goal) :-
    member(case(Goal, Instance, Callees), Cases),
    outcome(Goal, 4, Outcome),
    member(Claim, [calls(Callees)|Claims]),
    % A variable with a domain refuses to be bound to anything but an integer.
    catch(breaks(Claim, Goal, Instance, Outcome), error(type_error(integer, _), _), fail).

% answers(Answers, Output) with at most Most answers, error(Ball), or unfinished.
outcome(Goal, Most, Outcome) :-
    Search = findall(Goal-End, limit(Most, call_with_inference_limit(Goal, 500, End)), Pairs),
    catch(with_output_to(atom(Output), Search), Ball, true),
    (   nonvar(Ball)
    ->  Outcome = error(Ball)
    ;   memberchk(_-inference_limit_exceeded, Pairs)
    ->  Outcome = unfinished
    ;   pairs_keys(Pairs, Answers),
        Outcome = answers(Answers, Output)
    ).

breaks(calls(Callees), _, _, error(error(existence_error(Kind, Called), _))) :- Kind == procedure, \+ memberchk(Called, Callees).
breaks(errorless, _, _, error(_)).
breaks(silent, _, _, answers(_, Output)) :- Output \== ''.
breaks(repeatable, Goal, _, answers(Answers, _)) :- \+ ( outcome(Goal, 4, answers(Again, _)), Again =@= Answers ).
breaks(never_fails, _, _, answers([], _)).
breaks(binds_nothing, Goal, _, answers([Answer|_], _)) :- Answer \=@= Goal.
breaks(grounds(N), _, _, answers(Answers, _)) :- member(Answer, Answers), arg(N, Answer, Arg), \+ ground(Arg).
breaks(at_most(Most), _, _, answers(Answers, _)) :- length(Answers, Count), Count > Most.
breaks(at_most(_), _, _, unfinished).
breaks(finite, Goal, _, Outcome) :- \+ is_whole(Outcome), aggregate_all(count, limit(10000, Goal), 10000).
breaks(finite_given(N), Goal, _, Outcome) :- arg(N, Goal, Arg), ground(Arg), breaks(finite, Goal, _, Outcome).
% Binding first loses an answer, or finds one. A text may be spelled otherwise in an answer.
breaks(logical, _, Instance, answers(Answers, _)) :-
    ( member(Bound, Answers), numbervars(Bound) ; memberchk(Instance, Answers), Bound = Instance ),
    outcome(Bound, 1, answers([], _)).
breaks(logical, _, Instance, answers(Answers, Output)) :-
    is_whole(answers(Answers, Output)),
    \+ memberchk(Instance, Answers),
    \+ ( Answers = [_|_], ground(Answers) ),
    outcome(Instance, 1, answers([_], _)).

is_whole(error(_)).
is_whole(answers(Answers, _)) :- length(Answers, Count), Count < 4.
