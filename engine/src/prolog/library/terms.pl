% Terms: their types, their order and their parts.

X = Y :- X = Y.
X \= Y :- \+ X = Y.
X == Y :- X == Y.
X \== Y :- X \== Y.
X @< Y :- X @< Y.
X @> Y :- X @> Y.
X @=< Y :- X @=< Y.
X @>= Y :- X @>= Y.
X \=@= Y :- \+ X =@= Y.
?=(X, Y) :- ( X == Y -> true ; \+ unifiable(X, Y, _) ).
var(X) :- var(X).
nonvar(X) :- nonvar(X).
integer(X) :- integer(X).
number(X) :- number(X).
rational(X) :- rational(X).
float(X) :- float(X).
atom(X) :- atom(X).
string(X) :- string(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).
ground(X) :- ground(X).
acyclic_term(_).
cyclic_term(_) :- fail.

arg(N, Term, Argument) :- nonvar(N), !, '$argument'(N, Term, Argument).
arg(N, Term, Argument) :- compound_name_arity(Term, _, Arity), '$between'(1, Arity, N), '$argument'(N, Term, Argument).

compound_name_arity(Term, Name, Arity) :- '$compound'(Term, Arity == 0), functor(Term, Name, Arity).
compound_name_arguments(Term, Name, Arguments) :- '$compound'(Term, Arguments == []), Term =.. [Name|Arguments].
'$compound'(Term, IsEmpty) :-
    (   compound(Term) -> true
    ;   nonvar(Term) -> type_error(compound, Term)
    ;   call(IsEmpty) -> '$unsupported'('a compound term needs an argument')
    ;   true
    ).

copy_term(Term, Copy) :-
    ( '$has_constraints'(Term) -> copy_term(Term, Plain, Goals), '$call_all'(Goals), Copy = Plain ; copy_term_nat(Term, Copy) ).
duplicate_term(Term, Copy) :- copy_term(Term, Copy).

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), unify_with_occurs_check(General, Specific), term_variables(Before, After), Before == After ).
term_variables(Term, List, Tail) :- term_variables(Term, Variables), append(Variables, Tail, List).

numbervars(Term) :- numbervars(Term, 0, _).
numbervars(Term, First, Next) :- '$integer'(First), term_variables(Term, Variables), '$number_variables'(Variables, First, Next).
'$number_variables'([], Next, Next).
'$number_variables'(['$VAR'(N)|Variables], N, Next) :- M is N + 1, '$number_variables'(Variables, M, Next).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).
mapargs(Goal, Old, New) :- '$compound'(Old, false), Old =.. [Name|Olds], same_length(Olds, News), New =.. [Name|News], maplist(Goal, Olds, News).
