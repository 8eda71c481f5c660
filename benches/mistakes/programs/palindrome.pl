% A palindrome has the same item at both ends, around a palindrome.
palindrome([]).
palindrome([_]).
palindrome([X|Xs]) :-
    append(Middle, [X], Xs),
    palindrome(Middle).

%% ?- palindrome([r, a, d, a, r]).
