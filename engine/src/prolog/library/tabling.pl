% Tabling. `run/table.rs` keeps the tables. With no modes, `Modes` is the empty list.

'$tabled'(Goal, Worker, []) :- !, '$table'(Goal, Worker, []).
'$tabled'(Goal, Worker, Modes) :-
    Goal =.. [Name|Arguments], '$indexed'(Modes, Arguments, Opened, _), General =.. [Name|Opened],
    '$table'(General, Worker, Modes),
    Goal = General.

'$table'(Goal, Worker, Modes) :-
    '$enter_table'(Goal, Table, IsNew),
    '$evaluate'(IsNew, Table, Goal, Worker, Modes),
    '$answers'(Table, Goal).

'$evaluate'(0, _, _, _, _).
'$evaluate'(1, Table, Goal, Worker, Modes) :- ( '$run'(Worker, Goal), '$found'(Modes, Table, Goal), fail ; '$complete' ).

'$complete' :- ( '$has_work' -> ( '$resume_consumer' ; '$complete' ) ; '$end_evaluation' ).

'$found'([], Table, Goal) :- !, '$add_answer'(Table, Goal).
'$found'(Modes, Table, Goal) :-
    Goal =.. [Name|Arguments], '$indexed'(Modes, Arguments, _, Key),
    (   '$best_answer'(Table, Key, Old)
    ->  Old =.. [_|Olds], ( maplist('$combine', Modes, Olds, Arguments, Bests) -> true ), Best =.. [Name|Bests], Best \=@= Old
    ;   Best = Goal
    ),
    '$add_answer'(Table, Key, Best).

% The arguments with a new variable for each that has a mode, and those that have none.
'$indexed'([], [], [], []).
'$indexed'([Mode|Modes], [A|As], [B|Bs], Key) :- ( Mode == index -> B = A, Key = [A|Rest] ; Key = Rest ), '$indexed'(Modes, As, Bs, Rest).

'$combine'(index, Same, Same, Same) :- !.
'$combine'(Mode, Old, _, Old) :- ( Mode == first ; Mode == (-) ), !.
'$combine'(last, _, New, New) :- !.
'$combine'(min, Old, New, Best) :- !, ( New @< Old -> Best = New ; Best = Old ).
'$combine'(max, Old, New, Best) :- !, ( New @> Old -> Best = New ; Best = Old ).
'$combine'(sum, Old, New, Sum) :- !, Sum is Old + New.
'$combine'(lattice(Join), Old, New, Best) :- !, '$closure'(Join, Closure), call(Closure, Old, New, Best).
'$combine'(po(Order), Old, New, Best) :- !, '$closure'(Order, Closure), ( call(Closure, Old, New) -> Best = Old ; Best = New ).
'$combine'(_, _, _, _) :- '$unsupported'('this mode of a table cannot be run').

'$closure'(Module:Named, Module:Name) :- !, '$closure'(Named, Name).
'$closure'(Name/_, Name) :- !.
'$closure'(Head, Name) :- functor(Head, Name, _).
