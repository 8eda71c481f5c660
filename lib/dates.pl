% Dates and times, in the Gregorian calendar. A stamp counts the seconds since 1970, and a date is
% date(Year, Month, Day, Hour, Minute, Seconds, West, Zone, IsSummer), where West is the seconds behind UTC.

%! '$day_number'(+Year, +Month, +Day, -Number)
%! '$calendar_day'(+Number, -Year, -Month, -Day)
% Days since 1970, after Hinnant, "chrono-compatible low-level date algorithms". Its years begin in March.
'$day_number'(Year, Month, Day, Number) :-
    Y is Year + (Month - 3) div 12,
    M is (Month - 3) mod 12,
    Number is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * M + 2) // 5 + Day - 719469.

'$calendar_day'(Number, Year, Month, Day) :-
    divmod(Number + 719468, 146097, Era, OfEra),
    Y is (OfEra - OfEra // 1460 + OfEra // 36524 - OfEra // 146096) // 365,
    OfYear is OfEra - (365 * Y + Y // 4 - Y // 100),
    M is (5 * OfYear + 2) // 153,
    Day is OfYear - (153 * M + 2) // 5 + 1,
    Month is (M + 2) mod 12 + 1,
    Year is 400 * Era + Y + (M + 2) // 12.

%! stamp_date_time(+Stamp, -Date, +Zone)
%  Date is the date/9 of Stamp in a Zone: local, 'UTC', or the seconds behind UTC.
stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Seconds, West, Name, IsSummer), Zone) :-
    Whole is floor(Stamp),
    (   Zone = local
    ->  '$local_zone'(Whole, West, Name, IsSummer)
    ;   Zone == 'UTC'
    ->  [West, Name, IsSummer] = [0, 'UTC', -]
    ;   must_be(integer, Zone),
        [West, Name, IsSummer] = [Zone, -, -]
    ),
    divmod(Whole - West, 86400, Number, OfDay),
    '$calendar_day'(Number, Year, Month, Day),
    Hour is OfDay // 3600,
    Minute is OfDay // 60 mod 60,
    Seconds is float(OfDay mod 60 + (Stamp - Whole)).

%! date_time_stamp(+Date, -Stamp)
%  Stamp is the time of a date/9 or a date(Year, Month, Day). Fields may lie outside their ranges. An unbound time is 0,
%  and an unbound zone is the local one.
date_time_stamp(Date, Stamp) :-
    must_be(nonvar, Date),
    (   Date = date(Year, Month, Day)
    ->  date_time_stamp(date(Year, Month, Day, 0, 0, 0, _, _, _), Stamp)
    ;   Date = date(Year, Month, Day, Hour, Minute, Seconds, West, Zone, IsSummer)
    ->  maplist(system:zero_if_unbound, [Hour, Minute, Seconds], [H, M, S]),
        '$day_number'(Year, Month, Day, Number),
        Clock is ((Number * 24 + H) * 60 + M) * 60 + S,
        (   nonvar(West)
        ->  true
        ;   Zone == 'UTC'
        ->  West = 0
        ;   stamp_date_time(Clock, date(_, _, _, _, _, _, Guess, _, _), local),
            stamp_date_time(Clock + Guess, date(_, _, _, _, _, _, West, Name, Summer), local),
            ignore(Zone-IsSummer = Name-Summer)
        ),
        Stamp is float(Clock + West)
    ;   type_error(date, Date)
    ).

zero_if_unbound(Field, Value) :- ( var(Field) -> Value = 0 ; Value = Field ).

%! date_time_value(?Key, +Date, ?Value)
%  The year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving, date or time of a date/9.
date_time_value(Key, date(Y, M, D, H, Mn, S, West, Zone, IsSummer), Value) :-
    Fields = [year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-West, time_zone-Zone,
              daylight_saving-IsSummer, date-date(Y, M, D), time-time(H, Mn, S)],
    ( var(Key) -> member(Key-Found, Fields) ; memberchk(Key-Found, Fields) ),
    Found \== (-),
    Value = Found.

%! day_of_the_week(+Date, ?Day)
%! day_of_the_year(+Date, ?Day)
%  Which Day a date(Year, Month, Day) is, from 1 for Monday or for the first of January.
day_of_the_week(date(Year, Month, Day), Nth) :- '$day_number'(Year, Month, Day, Number), Nth is (Number + 3) mod 7 + 1.

day_of_the_year(date(Year, Month, Day), Nth) :-
    '$day_number'(Year, Month, Day, Number),
    '$day_number'(Year, 1, 0, Before),
    Nth is Number - Before.

%! date(-Date)
%  Date is today's date(Year, Month, Day).
date(Date) :- get_time(Now), stamp_date_time(Now, Full, local), date_time_value(date, Full, Date).

%! format_time(+Output, +Format, +Time)
%! format_time(+Output, +Format, +Time, +Locale)
%  Writes a stamp or a date by the directives of C's strftime, such as %Y-%m-%d %H:%M, in English. %3f gives three
%  decimals of the second. Output is as for format/3.
format_time(Output, Format, Time, _) :- format_time(Output, Format, Time).

format_time(Output, Format, Time) :-
    (   number(Time)
    ->  stamp_date_time(Time, Date, local)
    ;   date_time_stamp(Time, Stamp),
        ( Time = date(_, _, _, _, _, _, West, Zone, _) -> true ; stamp_date_time(Stamp, date(_, _, _, _, _, _, West, Zone, _), local) ),
        stamp_date_time(Stamp, date(Y, M, D, H, Mn, S, _, _, _), West),
        Date = date(Y, M, D, H, Mn, S, West, Zone, -)
    ),
    time_text(Format, Date, Codes, []),
    format(Output, '~s', [Codes]).

time_text(Format, Date) --> { string_chars(Format, Chars) }, time_pieces(Chars, Date).

time_pieces([], _) --> [].
time_pieces([Char|Chars], Date) -->
    (   { Char \== '%' }
    ->  atom(Char),
        { Rest = Chars }
    ;   { time_directive(Directive, Chars, Rest), time_field(Directive, Date, Field) }
    ->  written_field(Field, Date)
    ;   { atom_chars(Unknown, [Char|Chars]), existence_error(format, Unknown) }
    ),
    time_pieces(Rest, Date).

time_directive(decimals(Count)) --> [Digit, f], { char_type(Digit, digit(Count)) }, !.
time_directive(decimals(6)) --> [f], !.
time_directive(':z') --> [:, z], !.
time_directive(Letter) --> ( ['E'] ; ['O'] ; [] ), [Letter], !.

written_field(as(Format), Date) --> time_text(Format, Date).
written_field(text(Text), _) --> atom(Text).
written_field(short(Name), _) --> { sub_atom(Name, 0, 3, _, Short) }, atom(Short).
written_field(digits(Width, Value), Date) --> written_field(padded(0'0, Width, Value), Date).
written_field(padded(Fill, Width, Value), _, Codes, Rest) :- format(codes(Codes, Rest), '~*t~d~*|', [Fill, Value, Width]).
written_field(zone(Colon), date(_, _, _, _, _, _, West, _, _)) -->
    ( { West > 0 } -> "-" ; "+" ),
    written_field(digits(2, abs(West) // 3600), _),
    atom(Colon),
    written_field(digits(2, abs(West) // 60 mod 60), _).

time_field(Directive, Date, Field) :-
    Date = date(Y, M, D, H, Mn, S, _, Zone, _),
    day_of_the_week(date(Y, M, D), OfWeek),
    day_of_the_year(date(Y, M, D), OfYear),
    '$day_number'(Y, M, D + 4 - OfWeek, Thursday),
    '$calendar_day'(Thursday, WeekYear, ThursdayMonth, ThursdayDay),
    day_of_the_year(date(WeekYear, ThursdayMonth, ThursdayDay), ThursdayOfYear),
    nth1(OfWeek, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Weekday),
    '$month_name'(M, Month),
    ( H < 12 -> Half = 'AM'-am ; Half = 'PM'-pm ),
    Half = Upper-Lower,
    date_time_stamp(Date, Stamp),
    memberchk(Directive-Field, [
        a-short(Weekday), 'A'-text(Weekday), b-short(Month), 'B'-text(Month), h-short(Month), p-text(Upper), 'P'-text(Lower),
        'Y'-digits(1, Y), 'C'-digits(2, Y div 100), y-digits(2, Y mod 100), m-digits(2, M), j-digits(3, OfYear),
        d-digits(2, D), e-padded(32, 2, D), u-digits(1, OfWeek), w-digits(1, OfWeek mod 7),
        'G'-digits(1, WeekYear), g-digits(2, WeekYear mod 100), 'V'-digits(2, (ThursdayOfYear + 6) // 7),
        'U'-digits(2, (OfYear + 6 - OfWeek mod 7) // 7), 'W'-digits(2, (OfYear + 7 - OfWeek) // 7),
        'H'-digits(2, H), k-padded(32, 2, H), 'I'-digits(2, (H + 11) mod 12 + 1), l-padded(32, 2, (H + 11) mod 12 + 1),
        'M'-digits(2, Mn), 'S'-digits(2, floor(S)), s-digits(1, floor(Stamp)),
        decimals(N)-digits(N, min(10^N - 1, round((S - floor(S)) * 10^N))), z-zone(''), ':z'-zone(:), 'Z'-text(Zone),
        c-as('%a %b %e %T %Y'), (+)-as('%c'), 'D'-as('%m/%d/%y'), x-as('%D'), 'F'-as('%Y-%m-%d'),
        'R'-as('%H:%M'), 'T'-as('%R:%S'), 'X'-as('%T'), r-as('%I:%M:%S %p'), n-text('\n'), t-text('\t'), '%'-text('%')
    ]).

%! '$month_name'(?Month, ?Name)
'$month_name'(Month, Name) :-
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October',
                 'November', 'December'], Name).

%! parse_time(+Text, -Stamp)
%! parse_time(+Text, ?Format, -Stamp)
%  Text is a time in the Format iso_8601, as 2020-02-03T04:05:06Z, or rfc_1123, as Mon, 03 Feb 2020 04:05:06 GMT.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    written_time(Format, Date, Codes, []),
    !,
    date_time_stamp(Date, Stamp).

written_time(iso_8601, date(Y, M, D, H, Mn, S, West, _, _)) -->
    fixed_digits(4, Y),
    (   perhaps("-"), fixed_digits(2, M), ( perhaps("-"), fixed_digits(2, D) ; { D = 1 } )
    ;   perhaps("-"), fixed_digits(3, D), { M = 1 }
    ;   perhaps("-"), "W", fixed_digits(2, Week), perhaps("-"), fixed_digits(1, OfWeek),
        { day_of_the_week(date(Y, 1, 4), Fourth), M = 1, D is 7 * Week + OfWeek - Fourth - 3 }
    ;   { M-D = 1-1 }
    ),
    ( ( "T" ; " " ), clock_time(H, Mn, S), time_zone(West) ; [] ).
written_time(rfc_1123, date(Y, M, D, H, Mn, S, West, _, _)) -->
    string_without(",", _), ", ", integer(D), " ",
    { '$month_name'(M, Name), atom_codes(Name, [A, B, C|_]) },
    [A, B, C], " ", integer(Y), " ", clock_time(H, Mn, S), " ", time_zone(West).

clock_time(H, M, S) -->
    fixed_digits(2, H),
    ( perhaps(":"), fixed_digits(2, M), ( perhaps(":"), fixed_digits(2, Whole), fraction(Part), { S is Whole + Part } ; [] ) ; [] ).

fraction(Part) --> ( "." ; "," ), digit(First), digits(Others), { number_codes(Part, [0'0, 0'., First|Others]) }.
fraction(0) --> [].

time_zone(0) --> "Z" ; "GMT" ; "UTC".
time_zone(West) -->
    ( "+", { Sign = -1 } ; "-", { Sign = 1 } ),
    fixed_digits(2, Hours),
    ( perhaps(":"), fixed_digits(2, Minutes) ; { Minutes = 0 } ),
    { West is Sign * (Hours * 60 + Minutes) * 60 }.
time_zone(_) --> [].

perhaps(Codes) --> Codes ; [].

fixed_digits(Count, Number) --> { length(Codes, Count) }, sequence(system:digit, Codes), { number_codes(Number, Codes) }.
