% Treat the catalogue tags sofa and couch as meaning the same thing.
tagged(sofa, item_11).
tagged(couch, item_27).
tagged(lamp, item_30).
tagged(sofa, Item) :- tagged(couch, Item).
tagged(couch, Item) :- tagged(sofa, Item).

%% ?- tagged(sofa, Item).
%% with max_answers=100
%% expect limit | count 100 | tagged/2
