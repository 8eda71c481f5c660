% Step through the leap years and stop at the given year.
year_from(Year, Year).
year_from(Year, Later) :- Next is Year + 1, year_from(Next, Later).
leap_years_until(Last) :-
    year_from(2000, Year),
    Year mod 4 =:= 0,
    Year =:= Last,
    !.

%% ?- leap_years_until(2030).
%% expect timeout or memory | count 0 | year_from/2
%% expect Rejected in line 6 | Rises 1: 2000 2001 2002
%% proved Rejected | count 0 | year_from/2
