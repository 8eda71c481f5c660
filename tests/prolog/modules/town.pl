:- module(town, []).
:- reexport(bank, except([rate/1 as interest])).
