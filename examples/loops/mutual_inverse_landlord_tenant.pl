% Let a lease be recorded from the landlord's side or the tenant's side.
lets_to(estate_co, florist).
lets_to(Landlord, Tenant) :- rents_from(Tenant, Landlord).
rents_from(barber, estate_co).
rents_from(cafe, city_council).
rents_from(Tenant, Landlord) :- lets_to(Landlord, Tenant).

%% ?- lets_to(estate_co, T).
%% with max_answers=100
%% expect limit | count 100 | lets_to/2 or rents_from/2
