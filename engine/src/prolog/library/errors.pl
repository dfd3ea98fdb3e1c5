% Errors, and checks of arguments.

'$error'(Formal) :- throw(error(Formal, _)).
'$unbound' :- '$error'(instantiation_error).
'$expect'(Type, Found) :- ( var(Found) -> '$unbound' ; type_error(Type, Found) ).
'$atom'(X) :- ( atom(X) -> true ; '$expect'(atom, X) ).
'$callable'(X) :- ( callable(X) -> true ; '$expect'(callable, X) ).
'$integer'(X) :- ( integer(X) -> true ; '$expect'(integer, X) ).
'$natural'(X) :- ( integer(X), X >= 0 -> true ; '$integer'(X), domain_error(not_less_than_zero, X) ).
'$list'(List) :- '$skip'(List, _, Tail), ( Tail == [] -> true ; var(Tail) -> '$unbound' ; type_error(list, List) ).

% For a predicate that SWI-Prolog defines with `=>`, and that has no rule for the call.
'$no_rule'(Goal) :- existence_error(matching_rule, Goal).

instantiation_error(_) :- '$unbound'.
uninstantiation_error(Culprit) :- '$error'(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- '$error'(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- '$error'(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- '$error'(existence_error(Kind, Culprit)).
permission_error(Action, Kind, Culprit) :- '$error'(permission_error(Action, Kind, Culprit)).
representation_error(What) :- '$error'(representation_error(What)).
resource_error(What) :- '$error'(resource_error(What)).
syntax_error(What) :- '$error'(syntax_error(What)).

assertion(Goal) :- ( \+ \+ catch(Goal, _, fail) -> true ; '$error'(assertion_failed(user:Goal)) ).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$is_not'(Type, X) ).

'$is_not'(var, X) :- !, uninstantiation_error(X).
'$is_not'(Type, X) :- ( var(X) ; Type == ground ), !, '$unbound'.
'$is_not'(list(Type), X) :- '$skip'(X, _, Tail), ( var(Tail) ; Tail == [] ), !, '$list'(X), member(Item, X), \+ is_of_type(Type, Item), !, '$is_not'(Type, Item).
'$is_not'(Type, X) :- ( Type == list ; Type == proper_list ), !, '$list'(X).
'$is_not'(Type, X) :- type_error(Type, X).

is_of_type(Type, _) :- var(Type), !, '$unbound'.
is_of_type(any, _) :- !.
is_of_type(Type, X) :-
    memberchk(Type, [atom, atomic, callable, var, nonvar, compound, integer, number, float, rational, string, ground]), !,
    '$test_type'(Type, X).
is_of_type(Type, X) :- ( Type == boolean ; Type == bool ), !, ( X == true -> true ; X == false ).
is_of_type(nonneg, X) :- !, integer(X), X >= 0.
is_of_type(positive_integer, X) :- !, integer(X), X > 0.
is_of_type(negative_integer, X) :- !, integer(X), X < 0.
is_of_type(Type, X) :- ( Type == list ; Type == proper_list ), !, is_list(X).
is_of_type(list_or_partial_list, X) :- !, '$skip'(X, _, Tail), ( var(Tail) -> true ; Tail == [] ).
is_of_type(list(Type), X) :- !, is_list(X), \+ ( member(Item, X), \+ is_of_type(Type, Item) ).
is_of_type(pair, X) :- !, nonvar(X), X = _-_.
is_of_type(char, X) :- !, atom(X), atom_length(X, 1).
is_of_type(oneof(List), X) :- !, nonvar(X), \+ \+ memberchk(X, List).
is_of_type(between(Low, High), X) :- !, ( integer(Low), integer(High) -> integer(X) ; number(X) ), X >= Low, X =< High.
is_of_type(_, _) :- '$unsupported'('this type cannot be checked').

'$test_type'(string, X) :- !, string(X).
'$test_type'(rational, X) :- !, rational(X).
'$test_type'(Type, X) :- call(Type, X).
