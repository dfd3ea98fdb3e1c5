% Atoms, strings and characters.

atom_concat(A, B, Whole) :- '$concat'(atom, A, B, Whole).
string_concat(A, B, Whole) :- '$concat'(string, A, B, Whole).
'$concat'(Kind, A, B, Whole) :-
    '$size'(A, atomic, First), '$size'(B, atomic, Second), '$size'(Whole, atomic, _),
    (   nonvar(A), nonvar(B) -> ( Kind == atom -> atomic_list_concat([A, B], Whole) ; atomics_to_string([A, B], Whole) )
    ;   '$text_length'(Whole, atomic, Length),
        '$parts'(Length, 0, First, Second),
        '$part'(Kind, Whole, 0, First, A), '$part'(Kind, Whole, First, Second, B)
    ).
'$size'(Text, Type, Length) :- ( var(Text) -> true ; '$text_length'(Text, Type, Length) ).

sub_atom(Text, Before, Length, After, Part) :- '$sub'(atom, Text, Before, Length, After, Part).
sub_string(Text, Before, Length, After, Part) :- '$sub'(string, Text, Before, Length, After, Part).
'$sub'(Kind, Text, Before, Length, After, Part) :-
    '$text_length'(Text, Kind, Total), '$place'(Before), '$place'(Length), '$place'(After), '$size'(Part, Kind, Length),
    (   nonvar(Part), var(Before), var(After) -> '$places'(Text, Part, Places), member(Before, Places)
    ;   true
    ),
    '$parts'(Total, Before, Length, After),
    '$part'(Kind, Text, Before, Length, Part).
'$place'(N) :- ( var(N) -> true ; '$natural'(N) ).

% Three natural numbers that add up to the total.
'$parts'(Total, Before, Length, After) :-
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After, Before >= 0
    ;   '$between'(0, Total, Before)
    ),
    Rest is Total - Before,
    ( nonvar(Length) -> true ; nonvar(After) -> Length is Rest - After, Length >= 0 ; '$between'(0, Rest, Length) ),
    After is Rest - Length, After >= 0.

string_code(Index, Text, Code) :- ( var(Index) -> string_codes(Text, Codes), nth1(Index, Codes, Code) ; '$string_code'(Index, Text, Code) ).

name(Constant, Codes) :- nonvar(Constant), !, '$text_length'(Constant, atomic, _), atom_codes(Constant, Codes).
name(Constant, Codes) :- atom_codes(Atom, Codes), ( atom_number(Atom, Number) -> Constant = Number ; Constant = Atom ).
atomic_concat(A, B, Whole) :- atomic_list_concat([A, B], Whole).
concat_atom(List, Atom) :- atomic_list_concat(List, Atom).
concat_atom(List, Separator, Atom) :- atomic_list_concat(List, Separator, Atom).
string_lines(Text, Lines) :- var(Text), !, append(Lines, [""], Ended), atomics_to_string(Ended, "\n", Text).
string_lines(Text, Lines) :- split_string(Text, "\n", "\r", All), ( append(Full, [""], All) -> Lines = Full ; Lines = All ).

term_to_atom(Term, Atom) :- ( var(Atom) -> format(atom(Atom), '~W', [Term, [quoted(true)]]) ; '$read'(Atom, Term, _) ).
term_string(Term, String) :- ( var(String) -> format(string(String), '~W', [Term, [quoted(true)]]) ; '$read'(String, Term, _) ).
atom_to_term(Atom, Term, Bindings) :- '$read'(Atom, Term, Bindings).
read_term_from_atom(Atom, Term, Options) :- ( Options == [] -> '$read'(Atom, Term, _) ; '$unsupported'('options for reading cannot be run') ).

normalize_space(Sink, Text) :-
    ( catch(string_codes(Text, Codes), error(type_error(_, _), _), fail) -> true ; type_error(atomic, Text) ),
    split_string(Codes, " \t\n\r\v\f", " \t\n\r\v\f", Words), atomic_list_concat(Words, ' ', Joined), format(Sink, '~w', [Joined]).

char_type(Char, Type) :- '$type'(char, Char, Type).
code_type(Code, Type) :- '$type'(code, Code, Type).
'$type'(_, Char, Type) :- var(Type), !, ( var(Char) -> '$unbound' ; '$unsupported'('the types of a character cannot be listed') ).
'$type'(Kind, Char, Type) :- nonvar(Char), !, '$has_type'(Kind, Char, Type).
'$type'(Kind, Char, Type) :-
    (   '$inverse'(Type, Other, Inverse, Found), nonvar(Other) -> '$has_type'(Kind, Other, Inverse), Char = Found
    ;   '$codes_of_type'(Type, 0, Code), '$has_type'(Kind, Code, Type), ( Kind == char -> char_code(Char, Code) ; Char = Code )
    ).
'$inverse'(to_lower(X), X, to_upper(Y), Y).
'$inverse'(to_upper(X), X, to_lower(Y), Y).
'$inverse'(upper(X), X, lower(Y), Y).
'$inverse'(lower(X), X, upper(Y), Y).
'$codes_of_type'(Type, From, Code) :- '$next_of_type'(Type, From, First), ( Code = First ; Next is First + 1, '$codes_of_type'(Type, Next, Code) ).
