% List every business that a shop depends on, directly or indirectly.
buys_from(bakery, mill).
buys_from(mill, farm).
buys_from(farm, seed_store).
upstream(Shop, Supplier) :- buys_from(Shop, Supplier).
upstream(Shop, Supplier) :- upstream(Shop, Middle), buys_from(Middle, Supplier).

%% ?- upstream(bakery, S).
%% expect loop | count 3 | proved | upstream/2
