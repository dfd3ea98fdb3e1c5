% Grammars, with `dcg/basics` and `dcg/high_order`.

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :-
    ( var(Body) -> '$unbound' ; true ),
    '$input'(List),
    '$input'(Rest),
    '$translate'(Body, List, Rest, Goal),
    call(Goal).

'$input'(List) :- ( ( var(List) ; List = [] ; List = [_|_] ) -> true ; type_error(list, List) ).

'$translate'(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
'$translate'((A, B), S0, S, (C, D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A -> B), S0, S, (C -> D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A *-> B), S0, S, (C *-> D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A ; B), S0, S, (C ; D)) :- !, '$translate'(A, S0, S, C), '$translate'(B, S0, S, D).
'$translate'((A | B), S0, S, (C ; D)) :- !, '$translate'(A, S0, S, C), '$translate'(B, S0, S, D).
'$translate'(Module:A, S0, S, Module:B) :- !, '$translate'(A, S0, S, B).
'$translate'(\+ A, S0, S, (\+ C, S0 = S)) :- !, '$translate'(A, S0, _, C).
'$translate'(!, S0, S, (!, S0 = S)) :- !.
'$translate'({}, S0, S, S0 = S) :- !.
'$translate'({Goal}, S0, S, (Goal, S0 = S)) :- !.
'$translate'([], S0, S, S0 = S) :- !.
'$translate'([X|Xs], S0, S, S0 = List) :- !, must_be(list_or_partial_list, [X|Xs]), '$list'(Xs), append([X|Xs], S, List).
'$translate'(Text, S0, S, S0 = List) :- string(Text), !, string_codes(Text, Codes), append(Codes, S, List).
'$translate'(Name, S0, S, call(Name, S0, S)) :- '$callable'(Name).

eos([], []).
remainder(Rest, Rest, []).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Ends, Codes) --> { string(Ends) -> string_codes(Ends, List) ; List = Ends }, '$until'(List, Codes).
'$until'(Ends, [Code|Codes]) --> [Code], { \+ memberchk(Code, Ends) }, !, '$until'(Ends, Codes).
'$until'(_, []) --> [].

'$of_type'(Type, Code) --> [Code], { code_type(Code, Type) }.
'$all_of_type'(Type, [Code|Codes]) --> '$of_type'(Type, Code), !, '$all_of_type'(Type, Codes).
'$all_of_type'(_, []) --> [].

blank --> [Code], { nonvar(Code), code_type(Code, space) }.
blanks --> ( blank -> blanks ; [] ).
white --> [Code], { nonvar(Code), code_type(Code, white) }.
whites --> ( white -> whites ; [] ).
blanks_to_nl --> ( [Code], { Code == 10 } -> [] ; blank -> blanks_to_nl ; eos ).
nonblank(Code) --> '$of_type'(graph, Code).
nonblanks(Codes) --> '$all_of_type'(graph, Codes).
digit(Code) --> '$of_type'(digit, Code).
digits(Codes) --> '$all_of_type'(digit, Codes).
xdigit(Weight) --> '$of_type'(xdigit(Weight), _).
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].
alpha_to_lower(Lower) --> [Code], { nonvar(Code) -> code_type(Code, alpha), code_type(Code, to_upper(Found)), Lower = Found ; Lower = Code }.

% Each of these writes a value that is given, and otherwise reads one.
'$written'(Template, Value, S0, S) :- format(codes(S0, S), Template, [Value]).
atom(Atom) --> { must_be(nonvar, Atom) }, '$written'('~w', Atom).
integer(Value) --> { nonvar(Value) }, !, '$written'('~d', Value).
integer(Value) --> '$signed'(Codes), { number_codes(Value, Codes) }.
xinteger(Value) --> { integer(Value) }, !, '$written'('~16r', Value).
xinteger(Value) -->
    ( "-" -> { Sign = -1 } ; ( "+" -> [] ; [] ), { Sign = 1 } ),
    xdigits([Weight|Weights]), { foldl('$hexadecimal', Weights, Weight, Size), Value is Sign * Size }.
float(Value) --> { float(Value) }, !, '$written'('~w', Value).
float(Value) --> number(Number), { Value is float(Number) }.
number(Value) --> { nonvar(Value) }, !, '$written'('~w', Value).
number(Value) -->
    '$signed'(Whole),
    ( ".", digits([First|Others]) -> { Fraction = [0'., First|Others] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ) -> '$signed'(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { append([Whole, Fraction, Exponent], Codes), number_codes(Value, Codes) }.
'$hexadecimal'(Weight, Before, Value) :- Value is 16 * Before + Weight.
'$signed'(Codes) --> ( "-" -> { Codes = [0'-, First|Others] } ; ( "+" -> [] ; [] ), { Codes = [First|Others] } ), digits([First|Others]).

sequence(Element, [Item|Items]) --> call(Element, Item), sequence(Element, Items).
sequence(_, []) --> [].
sequence(Element, Separator, [Item|Items]) -->
    call(Element, Item),
    ( phrase(Separator), { Items = [_|_] } -> !, sequence(Element, Separator, Items) ; { Items = [] }, ! ).
sequence(_, _, []) --> [].
sequence(Start, Element, Separator, End, Items) --> phrase(Start), sequence(Element, Separator, Items), phrase(End), !.
optional(Match, Default) --> ( phrase(Match) -> [] ; phrase(Default) ).
