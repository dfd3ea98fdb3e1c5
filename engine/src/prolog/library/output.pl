% Output. The streams are `user_output`, `user_error` and `current_output`.

writeln(Term) :- write(Term), nl.
print(Term) :- writeq(Term).
writeq(Term) :- writeq(current_output, Term).
write_canonical(Term) :- write_canonical(current_output, Term).
write_term(Term, Options) :- write_term(current_output, Term, Options).
put_char(Char) :- put_char(current_output, Char).
tab(Count) :- tab(current_output, Count).

nl(Stream) :- '$format'(Stream, '~n', []).
write(Stream, Term) :- '$format'(Stream, '~w', [Term]).
writeln(Stream, Term) :- '$format'(Stream, '~w~n', [Term]).
print(Stream, Term) :- writeq(Stream, Term).
writeq(Stream, Term) :- '$format'(Stream, '~q', [Term]).
write_canonical(Stream, Term) :- \+ \+ ( '$name_variables'(Term, Copy), '$format'(Stream, '~k', [Copy]) ).
put_char(Stream, Char) :- ( integer(Char) -> Code = Char ; string(Char), string_codes(Char, [Code]) -> true ; char_code(Char, Code) ), '$format'(Stream, '~c', [Code]).
put(Code) :- put_char(Code).
tab(Stream, Expression) :- Count is Expression, '$integer'(Count), Spaces is max(Count, 0), '$format'(Stream, '~*c', [Spaces, 32]).
flush_output.
flush_output(Stream) :- '$format'(Stream, '', []).
ttyflush.
current_output(current_output).

% The copy has a letter for each variable that occurs twice, and `_` for the others.
'$name_variables'(Term, Copy) :-
    copy_term_nat(Term, Copy), '$occurrences'(Copy, All, []), msort(All, Sorted), clumped(Sorted, Counts),
    include('$is_single', Counts, Singles), pairs_keys(Singles, Anonymous), maplist(=('$name'('_')), Anonymous),
    term_variables(Copy, Others), foldl('$give_letter', Others, 0, _).
'$occurrences'(Term, List, Rest) :-
    ( var(Term) -> List = [Term|Rest] ; ground(Term) -> List = Rest ; Term =.. [_|Arguments], foldl('$occurrences', Arguments, List, Rest) ).
'$is_single'(_-1).
'$give_letter'('$name'(Name), Number, Next) :- format(atom(Name), '~w', ['$VAR'(Number)]), Next is Number + 1.

format(Template) :- '$format'(current_output, Template, []).
format(Template, Arguments) :- '$format'(current_output, Template, Arguments).
format(Sink, Template, Arguments) :-
    (   compound(Sink) -> '$sink'(Sink), '$format_text'(Template, Arguments, String), '$deliver'(Sink, String)
    ;   '$format'(Sink, Template, Arguments)
    ).

with_output_to(Sink, Goal) :-
    '$sink'(Sink),
    setup_call_cleanup('$begin_capture', once(Goal), '$end_capture'(String)),
    '$deliver'(Sink, String).

'$sink'(Sink) :-
    (   var(Sink) -> '$unbound'
    ;   \+ \+ memberchk(Sink, [atom(_), string(_), codes(_), codes(_, _), chars(_), chars(_, _)]) -> true
    ;   domain_error(output_sink, Sink)
    ).
'$deliver'(string(String), String).
'$deliver'(atom(Atom), String) :- atom_string(Found, String), Atom = Found.
'$deliver'(codes(Codes), String) :- string_codes(String, Codes).
'$deliver'(chars(Chars), String) :- string_chars(String, Chars).
'$deliver'(codes(Codes, Tail), String) :- string_codes(String, Front), append(Front, Tail, Codes).
'$deliver'(chars(Chars, Tail), String) :- string_chars(String, Front), append(Front, Tail, Chars).

% No topic is ever switched on.
debug(_, _, _).

listing(Specification) :-
    ( atom(Specification) -> Indicator = Specification/_ ; Indicator = Specification ),
    forall(current_predicate(Indicator), '$listing'(Indicator)).
'$listing'(Name/Arity) :-
    functor(Head, Name, Arity),
    ( '$standing'(Head, dynamic) -> format(':- dynamic ~q/~d.~n~n', [Name, Arity]) ; true ),
    \+ ( clause(Head, Body), portray_clause((Head :- Body)), fail ),
    nl.

portray_clause(Term) :-
    '$name_variables'(Term, Copy),
    (   Copy = (Head :- true) -> '$portray'(Head)
    ;   Copy = (Head :- Body) -> '$portray'(Head), write(' :-'), '$indent'(4), '$portray_body'(Body, 4)
    ;   '$portray'(Copy)
    ),
    writeln('.').
'$portray'(Term) :- write_term(Term, [quoted(true), numbervars(true), spacing(next_argument)]).
'$indent'(Column) :- nl, tab(Column).
'$portray_body'((A, B), Column) :- !, '$portray_body'(A, Column), write(','), '$indent'(Column), '$portray_body'(B, Column).
'$portray_body'(\+ Goal, Column) :- Goal \= (_, _), !, write('\\+ '), Inner is Column + 3, '$portray_body'(Goal, Inner).
'$portray_body'(Goal, Column) :- '$branches'(Goal, _, _, _), !, write('(   '), '$portray_branches'(Goal, Column), '$indent'(Column), write(')').
'$portray_body'(Goal, _) :- '$portray'(Goal).
'$portray_branches'(Goal, Column) :-
    (   '$branches'(Goal, Left, Mark, Right)
    ->  '$portray_branches'(Left, Column), '$indent'(Column), write(Mark), '$portray_branches'(Right, Column)
    ;   Inner is Column + 4, '$portray_body'(Goal, Inner)
    ).
'$branches'((A ; B), A, ';   ', B).
'$branches'((A -> B), A, '->  ', B).
'$branches'((A *-> B), A, '*-> ', B).
