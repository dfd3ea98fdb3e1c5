% The database, and global variables.

assert(Clause) :- assertz(Clause).
assertz(Clause) :- '$clause_parts'(Clause, Head, Body), '$assert'(Head, Body, 0).
asserta(Clause) :- '$clause_parts'(Clause, Head, Body), '$assert'(Head, Body, 1).
retract(Clause) :- '$clause_parts'(Clause, Head, Body), '$retract'(Head, Body).
clause(Qualified, Body) :- '$head'(Qualified, Head), '$clause'(Head, Body).
retractall(Qualified) :- '$head'(Qualified, Head), '$make_dynamic'(Head), \+ ( '$retract'(Head, _), fail ).
abolish(Indicator) :- '$indicated'(Indicator, Head), ( '$standing'(Head, dynamic) -> retractall(Head) ; '$unsupported'('only a dynamic predicate can be abolished') ).

'$clause_parts'(Clause, _, _) :- var(Clause), !, '$unbound'.
'$clause_parts'((Qualified :- Written), Head, Body) :- !, '$head'(Qualified, Head), Body = Written.
'$clause_parts'(Outer:Inner, Head, Body) :- !,
    '$strip'(Outer:Inner, user, Module, Clause),
    (   nonvar(Clause), Clause = (Plain :- Written) -> ( var(Written) -> Body = Written ; '$within'(Written, Module, Body) )
    ;   Plain = Clause, Body = true
    ),
    '$head'(Module:Plain, Head).
'$clause_parts'((_ => _), _, _) :- !, '$unsupported'('a `=>` clause cannot be inspected or changed').
'$clause_parts'(Head, Head, true).

'$head'(Qualified, Head) :-
    ( nonvar(Qualified), Qualified = _:_ -> '$strip'(Qualified, user, Module, Plain), '$in_module'(Module, Plain, Head) ; Head = Qualified ).

'$indicated'(Qualified, Head) :-
    '$strip'(Qualified, Top, Module, Indicator),
    (   nonvar(Indicator), Indicator = Name/Arity -> '$atom'(Name), functor(Plain, Name, Arity)
    ;   '$expect'(predicate_indicator, Indicator)
    ),
    ( Module == Top -> Head = Plain ; '$head'(Module:Plain, Head) ).

dynamic(Specification) :-
    (   is_list(Specification) -> maplist(dynamic, Specification)
    ;   nonvar(Specification), Specification = (A, B) -> dynamic(A), dynamic(B)
    ;   '$indicated'(Specification, Head), '$make_dynamic'(Head)
    ).

current_predicate(Indicator) :-
    (   Indicator = Name/Arity -> true
    ;   Indicator = _:_ -> ( ground(Indicator) -> true ; '$unsupported'('the predicates of a module cannot be listed') )
    ;   type_error(predicate_indicator, Indicator)
    ),
    (   ground(Indicator) -> '$indicated'(Indicator, Head), '$standing'(Head, Standing), memberchk(Standing, [static, dynamic])
    ;   '$predicates'(All), sort(All, Sorted), member(Name/Arity, Sorted)
    ).

predicate_property(Qualified, Property) :-
    '$head'(Qualified, Head),
    (   nonvar(Head), '$standing'(Head, Standing), nonvar(Property), '$property'(Property, Standing, Head, Test) -> call(Test)
    ;   '$unsupported'('only `dynamic`, `defined` and `number_of_clauses` can be asked, of a predicate that is known here')
    ).
'$property'(dynamic, Standing, _, Standing == (dynamic)).
'$property'(defined, Standing, _, true) :- Standing \== unknown.
'$property'(number_of_clauses(Count), Standing, Head, Count = Found) :-
    memberchk(Standing, [static, dynamic]), functor(Head, Name, Arity), functor(Any, Name, Arity), aggregate_all(count, clause(Any, _), Found).

nb_setval(Key, Value) :- '$set_global'(Key, Value), ( '$binding'(Key, _) -> b_setval(Key, Value) ; true ).
b_setval(Key, Value) :- '$atom'(Key), '$bindings'(Pairs), '$without'(Pairs, Key, Others), '$set_bindings'([Key-Value|Others]).
b_getval(Key, Value) :- nb_getval(Key, Value).
nb_getval(Key, Value) :- '$atom'(Key), ( nb_current(Key, Found) -> Value = Found ; existence_error(variable, Key) ).
nb_current(Key, Value) :-
    (   var(Key) -> '$unsupported'('the global variables cannot be listed')
    ;   '$binding'(Key, Found) -> Value = Found
    ;   '$global'(Key, Value)
    ).
'$binding'(Key, Value) :- '$bindings'(Pairs), Pairs \== [], memberchk(Key-Value, Pairs).
'$without'([], _, []).
'$without'([K-V|Pairs], Key, Others) :- ( K == Key -> Others = Pairs ; Others = [K-V|More], '$without'(Pairs, Key, More) ).

flag(Name, Old, New) :-
    functor(Name, Base, _), '$text_length'(Base, key, _), atom_concat('$flag ', Base, Key),
    ( '$global'(Key, Found) -> Old = Found ; Old = 0 ),
    ( atom(New) -> Value = New ; Value is New ),
    '$set_global'(Key, Value).

gensym(Base, Atom) :- '$gensym'(Base, Atom).
'$gensym'(Base, Atom) :- atom_concat('$gensym ', Base, Key), flag(Key, Old, Old + 1), Number is Old + 1, atom_concat(Base, Number, Atom).
