% A claim in a debate stands when no standing claim rebuts it.
rebuts(pays_for_itself, too_costly).
rebuts(figures_outdated, pays_for_itself).
rebuts(pays_for_itself, figures_outdated).
stands(Claim) :- \+ knocked_down(Claim).
knocked_down(Claim) :- rebuts(Other, Claim), stands(Other).

%% ?- stands(too_costly).
%% expect loop | count 0 | proved | stands/1 or knocked_down/1
