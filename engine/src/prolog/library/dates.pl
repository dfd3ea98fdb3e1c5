% Dates in the Gregorian calendar. The local time zone is UTC, whatever the computer's is.

date_time_stamp(date(Year, Month, Day), Stamp) :- !, date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp).
date_time_stamp(Date, Stamp) :-
    ( Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Saving) -> true ; type_error(date, Date) ),
    ( var(Offset) -> ignore(Zone-Saving = 'UTC'-false), Offset = 0 ; true ),
    maplist('$integer', [Year, Month, Day, Hour, Minute, Offset]),
    '$days'(Year, Month, Day, Days),
    Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Offset + Second).

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Saving), Zone) :-
    (   Zone == 'UTC' -> Offset = 0, Name = Zone, Saving = (-)
    ;   Zone == local -> Offset = 0, Name = 'UTC', Saving = false
    ;   integer(Zone) -> Offset = Zone, Name = (-), Saving = (-)
    ;   '$unsupported'('the time zone must be `\'UTC\'`, `local` or an offset')
    ),
    Whole is floor(Stamp) - Offset,
    Days is Whole div 86400,
    Hour is Whole mod 86400 // 3600,
    Minute is Whole mod 3600 // 60,
    Second is float(Whole mod 60 + (Stamp - floor(Stamp))),
    Guess is 1970 + Days * 400 div 146097,
    member(Shift, [1, 0, -1]), Y is Guess + Shift,
    between(1, 12, Back), M is 13 - Back,
    '$days'(Y, M, 1, First), First =< Days, !,
    Year = Y, Month = M, Day is Days - First + 1.

% Since the start of 1970. The year is counted from March, so that the leap day is its last.
'$days'(Year, Month, Day, Days) :-
    Y is Year + (Month - 3) div 12,
    Days is 365 * Y + Y div 4 - Y div 100 + Y div 400 + (153 * ((Month - 3) mod 12) + 2) // 5 + Day - 719469.

date_time_value(Key, date(Y, M, D), Value) :- member(Key-Value, [year-Y, month-M, day-D]).
date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, Zone, Saving), Value) :-
    member(Key-Value, [year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset, time_zone-Zone,
                       daylight_saving-Saving, date-date(Y, M, D), time-time(H, Mn, S)]),
    Value \== (-).

day_of_the_week(date(Year, Month, Day), Weekday) :- '$days'(Year, Month, Day, Days), Weekday is (Days + 3) mod 7 + 1.
