% Arithmetic. Each function is listed in `arithmetic/functions.rs`.

X is Y :- X is Y.
X =:= Y :- X =:= Y.
X =\= Y :- X =\= Y.
X < Y :- X < Y.
X > Y :- X > Y.
X =< Y :- X =< Y.
X >= Y :- X >= Y.

between(Low, High, X) :- var(X), integer(Low), integer(High), Low > -1 << 62, High < 1 << 62, !, '$between'(Low, High, X).
between(Low, High, X) :-
    '$integer'(Low),
    ( ( High == inf ; High == infinite ) -> Last = inf ; '$integer'(High), Last = High ),
    (   nonvar(X) -> '$integer'(X), X >= Low, X =< Last
    ;   abs(Low) < 1 << 62, Last > 1 << 62 -> '$between'(Low, 9223372036854775807, X)
    ;   '$count_up'(Low, Last, X)
    ).
'$count_up'(Low, High, X) :- Low =< High, ( X = Low ; Next is Low + 1, '$count_up'(Next, High, X) ).

succ(X, Y) :- var(X), !, '$natural'(Y), Y > 0, X is Y - 1.
succ(X, Y) :- '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1.

plus(X, Y, Z) :- var(X), !, '$integer'(Y), '$integer'(Z), X is Z - Y.
plus(X, Y, Z) :- var(Y), !, '$integer'(X), '$integer'(Z), Y is Z - X.
plus(X, Y, Z) :- '$integer'(X), '$integer'(Y), ( var(Z) -> true ; '$integer'(Z) ), Z is X + Y.

divmod(X, Y, Quotient, Rest) :- '$integer'(X), '$integer'(Y), Quotient is X div Y, Rest is X mod Y.
nth_integer_root_and_remainder(N, X, Root, Rest) :-
    must_be(positive_integer, N), '$integer'(X),
    ( X < 0, N mod 2 =:= 0 -> '$error'(evaluation_error(undefined)) ; true ),
    ( X =:= 0 -> Size = 0 ; Above is 2 << (msb(abs(X)) // N), '$newton'(N, abs(X), Above, Size) ),
    Root is sign(X) * Size, Rest is X - Root ^ N.
'$newton'(N, X, Guess, Root) :-
    Next is ((N - 1) * Guess + X // Guess ^ (N - 1)) // N, ( Next < Guess -> '$newton'(N, X, Next, Root) ; Root = Guess ).
rational(X, Numerator, Denominator) :- rational(X), Numerator is numerator(X), Denominator is denominator(X).

% Random numbers. Each run starts with the same seed.

set_random(Option) :- ( Option = seed(Seed), integer(Seed) -> '$seed'(Seed) ; Option == seed(random) -> true ; '$unsupported'('only an integer seed can be set') ).
random(X) :- X is random_float.
random(Low, High, X) :- integer(Low), integer(High), !, High > Low, X is Low + random(High - Low).
random(Low, High, X) :- must_be(number, Low), must_be(number, High), X is Low + (High - Low) * random_float.
random_between(Low, High, X) :- '$integer'(Low), '$integer'(High), High >= Low, X is Low + random(High - Low + 1).
random_member(X, List) :- '$list'(List), length(List, Length), Length > 0, Index is random(Length), nth0(Index, List, X).
random_select(X, List, Rest) :-
    ( is_list(List) -> length(List, Length) ; '$list'(Rest), length([X|Rest], Length) ),
    Length > 0, Index is random(Length), nth0(Index, List, X, Rest).
random_permutation(List, Shuffled) :- \+ is_list(List), is_list(Shuffled), !, random_permutation(Shuffled, List).
random_permutation(List, Shuffled) :- '$list'(List), '$random_keys'(List, Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).
'$random_keys'([], []).
'$random_keys'([X|Xs], [Key-X|Pairs]) :- Key is random_float, '$random_keys'(Xs, Pairs).
randseq(Count, High, List) :- numlist(1, High, All), random_permutation(All, Shuffled), length(List, Count), append(List, _, Shuffled).
randset(Count, High, Set) :- randseq(Count, High, List), sort(List, Set).
maybe :- random(2) =:= 0.
maybe(Probability) :- random_float < Probability.
