% A little English.
sentence --> noun_phrase, verb, noun_phrase.

noun_phrase --> [the], adjectives, noun.

adjectives --> [].
adjectives --> adjective, adjectives.

adjective --> [old].
adjective --> [grey].
noun --> [cat].
noun --> [owl].
verb --> [sees].

%% ?- phrase(sentence, [the, old, grey, cat, sees, the, owl]).
%% ?- length(Words, 5), phrase(sentence, Words).
