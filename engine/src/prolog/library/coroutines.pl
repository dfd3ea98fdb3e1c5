% Attributed variables, and goals that wait.

% Binding variables with attributes calls this, with a structure of the value and the attributes of each.
'$wake'([]).
'$wake'([Woken|Others]) :- '$argument'(1, Woken, Value), '$argument'(2, Woken, Attributes), '$hooks'(Attributes, Value), '$wake'(Others).
'$wake_and_call'(Goal, Height, Woken) :- '$wake'(Woken), '$call'(Goal, Height).
'$hooks'([], _).
'$hooks'([Name-Attribute|Attributes], Value) :- '$hook'(Name, Attribute, Value), '$hooks'(Attributes, Value).

'$hook'('$waiting', Newest, _) :- !, '$onto'(Newest, [], Oldest), '$retry'(Oldest).
'$hook'(clpfd, Number, Value) :- !, '$fd_unify'(Number, Value).
'$hook'(Module, Attribute, Value) :- call(Module:attr_unify_hook(Attribute, Value)).

% Tries the constraint again once one of the variables is bound, if only to another.
'$wait'(Variables, Constraint) :- '$watch'(Variables, _IsDone-Constraint).
'$watch'([], _).
'$watch'([Variable|Variables], Entry) :-
    ( get_attr(Variable, '$waiting', Entries) -> '$without_done'(Entries, Older) ; Older = [] ),
    put_attr(Variable, '$waiting', [Entry|Older]),
    '$watch'(Variables, Entry).
'$without_done'([IsDone-_|Entries], Rest) :- nonvar(IsDone), !, '$without_done'(Entries, Rest).
'$without_done'(Entries, Entries).

'$retry'([]).
'$retry'([IsDone-Constraint|Entries]) :- ( var(IsDone) -> IsDone = true, '$post'(Constraint) ; true ), '$retry'(Entries).
'$post'(dif(X, Y)) :- dif(X, Y).
'$post'(freeze(X, Goal)) :- freeze(X, Goal).
'$post'(zcompare(Order, X, Y)) :- zcompare(Order, X, Y).
'$post'(when(Condition, Goal)) :- '$when'(Condition, Goal).

freeze(X, Goal) :- ( var(X) -> '$wait'([X], freeze(X, Goal)) ; call(Goal) ).

dif(X, Y) :-
    X \== Y,
    (   unifiable(X, Y, Equations)
    ->  ( Equations = [A = B] -> true ; A-B = X-Y ),
        term_variables(Equations, Variables), '$wait'(Variables, dif(A, B))
    ;   true
    ).

when(Condition, Goal) :- '$condition'(Condition), '$when'(Condition, Goal).
'$when'(Condition, Goal) :- ( '$blocked'(Condition, Variables) -> '$wait'(Variables, when(Condition, Goal)) ; call(Goal) ).

'$condition'(Condition) :-
    (   var(Condition) -> '$unbound'
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> '$condition'(A), '$condition'(B)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)]) -> true
    ;   domain_error(when_condition, Condition)
    ).
'$blocked'(nonvar(X), [X]) :- var(X).
'$blocked'(ground(X), [First]) :- term_variables(X, [First|_]).
'$blocked'(?=(X, Y), Variables) :- X \== Y, unifiable(X, Y, Equations), term_variables(Equations, Variables).
'$blocked'((A, B), Variables) :- ( '$blocked'(A, Variables) -> true ; '$blocked'(B, Variables) ).
'$blocked'((A ; B), Variables) :- '$blocked'(A, Left), '$blocked'(B, Right), term_variables(Left-Right, Variables).

frozen(X, Goal) :- ( var(X) -> copy_term(X, Copy, Goals), Copy = X, '$conjunction'(Goals, Goal) ; Goal = true ).
'$conjunction'([], true).
'$conjunction'([Goal|Goals], All) :- ( Goals == [] -> All = Goal ; All = (Goal, Rest), '$conjunction'(Goals, Rest) ).

term_attvars(Term, Attributed) :- term_variables(Term, Variables), include('$is_attributed', Variables, Attributed).
'$is_attributed'(Variable) :- attvar(Variable).

copy_term(Term, Copy, Goals) :-
    (   '$has_constraints'(Term) -> findall(Term-Found, '$residuals'(Term, Found), [Copy-Goals])
    ;   copy_term_nat(Term, Copy), Goals = []
    ).

% The goals that would put the term's constraints back. It removes them, so the caller backtracks.
'$residuals'(Term, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == [] -> Goals = []
    ;   foldl('$goals_of', Variables, Own, []),
        append(Own, Further, Goals),
        '$residuals'(Own, Further)
    ).
'$goals_of'(Variable, Goals, Rest) :- '$attributes'(Variable, Pairs), foldl('$attribute_goals'(Variable), Pairs, Goals, Rest), del_attrs(Variable).

'$attribute_goals'(_, '$waiting'-Newest, Goals, Rest) :- !, '$onto'(Newest, [], Oldest), foldl('$still_waiting', Oldest, Goals, Rest).
'$attribute_goals'(Variable, clpfd-Number, Goals, Rest) :- !, '$fd_goals'(Variable, Number, Goals, Rest).
'$attribute_goals'(Variable, Module-Value, [put_attr(Variable, Module, Value)|Rest], Rest).
'$still_waiting'(IsDone-Constraint, Goals, Rest) :- ( var(IsDone) -> IsDone = true, Goals = [Constraint|Rest] ; Goals = Rest ).

% Ends each query. An answer with constraints is shown from a copy.
'$answer'(Variables) :- ( '$has_constraints'(Variables) -> copy_term(Variables, Copy, Goals), '$result'(Copy-Goals) ; true ).

% One step of an SLD tree, which keeps each constraint of its branch as a pair: its variables, and its goal.
'$tree_step'(Goal, Before, After) :-
    pairs_values(Before, Constraints), '$call_all'(Constraints), call(Goal),
    ( '$residuals'(Goal-Constraints, Goals) -> map_list_to_pairs(term_variables, Goals, After) ).

% These stand in for the two above in a program that has no constraints.
'$plain_answer'(_).
'$plain_tree_step'(Goal, _, []) :- call(Goal).
