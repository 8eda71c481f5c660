% Put icing on a cake and count its layers.
add_layer(Cake, Topping, layer(Topping, Cake)).
layers(plate, 0).
layers(layer(_, Below), N) :- layers(Below, M), N is M + 1.
iced_layers(N) :-
    add_layer(Cake, icing, Cake),
    layers(Cake, N).

%% ?- iced_layers(N).
%% expect loop | count 0 | proved | layers/2
%% expect hint OccursCheck
