% Confirm that one unit of an organisation belongs to another.
unit_in(helpdesk, support).
unit_in(support, operations).
unit_in(operations, company).
part_of(Unit, Whole) :- unit_in(Unit, Whole).
part_of(Unit, Whole) :- part_of(Unit, Middle), unit_in(Middle, Whole).

%% ?- once(part_of(helpdesk, company)).
%% with budget=1000
%% expect exhausted | count 1
%% expect no report
