% Control. A clause for a construct that is compiled in line is there for call/N.

'$call'(Goal, _) :- var(Goal), !, '$unbound'.
'$call'(!, Height) :- !, '$cut'(Height).
'$call'((First, Second), Height) :- !, '$call'(First, Height), '$call'(Second, Height).
'$call'((Left | Right), Height) :- !, '$or'(Left, Right, Height).
'$call'((Left ; Right), Height) :- !, '$or'(Left, Right, Height).
'$call'((If -> Then), Height) :- !, ( call(If) -> '$call'(Then, Height) ).
'$call'((If *-> Then), Height) :- !, call(If), '$call'(Then, Height).
'$call'(Goal, _) :- call(Goal).

'$or'(Left, _, _) :- var(Left), !, '$unbound'.
'$or'((If -> Then), Else, Height) :- !, ( call(If) -> '$call'(Then, Height) ; '$call'(Else, Height) ).
'$or'((If *-> Then), Else, Height) :- !,
    '$height'(Own),
    ( call(If), '$soft_cut'(Own), '$call'(Then, Height) ; '$call'(Else, Height) ).
'$or'(Left, Right, Height) :- ( '$call'(Left, Height) ; '$call'(Right, Height) ).

true.
! :- true.
fail :- fail.
false :- fail.
\+ Goal :- \+ call(Goal).
not(Goal) :- \+ call(Goal).
once(Goal) :- ( call(Goal) -> true ).
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
repeat.
repeat :- repeat.
apply(Goal, Extra) :- '$list'(Extra), Call =.. [call, Goal|Extra], call(Call).
time(Goal) :- call(Goal).
halt :- '$halt'.
halt(Status) :- '$integer'(Status), '$halt'.

'$'(Goal) :- ( call(Goal) -> true ; '$not_determinate'(Goal) ).
'$not_determinate'(Goal) :- '$error'(determinism_error(Goal, det, fail, guard)).
'$' :- true.

catch(Goal, Catcher, Recovery) :-
    '$enter_catch'(Outer, Thrown),
    (   var(Thrown) -> call(Goal), '$exit_catch'(Outer)
    ;   Thrown = [Catcher] -> call(Recovery)
    ;   Thrown = [Ball], '$rethrow'(Ball)
    ).
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    '$callable'(Cleanup),
    (   '$height'(Before), catch(Goal, Ball, true), '$height'(After)
    ->  (   After > Before -> '$unsupported'('a cleanup cannot be run after a goal that leaves a choice')
        ;   ignore(Cleanup), ( var(Ball) -> true ; '$rethrow'(Ball) )
        )
    ;   ignore(Cleanup), fail
    ).

% Modules. The program has one name space, in which '$in_module'/3 finds a goal's name.

'$qualified'(Qualified, Extra) :-
    '$strip'(Qualified, user, Module, Closure),
    '$extend'(Closure, Extra, Goal),
    '$within'(Goal, Module, Resolved),
    call(Resolved).

'$strip'(Term, Outer, Module, Plain) :-
    ( nonvar(Term), Term = Inner:Rest -> '$atom'(Inner), '$strip'(Rest, Inner, Module, Plain) ; Module = Outer, Plain = Term ).

'$extend'(Goal, [], Goal) :- !, '$callable'(Goal).
'$extend'(Closure, Extra, Goal) :- '$callable'(Closure), Closure =.. Parts, append(Parts, Extra, All), Goal =.. All.

'$within'(Goal, Module, Module:Goal) :- ( var(Goal) ; Goal = _:_ ; \+ callable(Goal) ), !.
'$within'(Goal, Module, Resolved) :-
    Goal =.. [Name, A, B], memberchk(Name, [',', ;, '|', ->, *->]), !,
    '$within'(A, Module, C), '$within'(B, Module, D), Resolved =.. [Name, C, D].
'$within'(Goal, Module, Resolved) :-
    '$in_module'(Module, Goal, Renamed),
    '$meta_marks'(Renamed, Marks),
    (   Marks == [] -> Resolved = Renamed
    ;   Renamed =.. [Name|Arguments], '$qualify'(Marks, Arguments, Module, Qualified), Resolved =.. [Name|Qualified]
    ).

'$qualify'([], Rest, _, Rest).
'$qualify'([Mark|Marks], [A|As], Module, [B|Bs]) :- ( Mark == (-) -> B = A ; B = Module:A ), '$qualify'(Marks, As, Module, Bs).

strip_module(Term, Module, Plain) :- '$strip'(Term, user, Module, Plain).

% Lambdas. One is copied before each call, apart from the variables before its `/`.

'>>'(Parameters, Body) :- '$lambda'(Parameters, Body, []).
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'>>'(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).
'>>'(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F]).
'/'(Free, Body) :- '$lambda'(Free/[], Body, []).
'/'(Free, Body, A) :- '$lambda'(Free/[], Body, [A]).
'/'(Free, Body, A, B) :- '$lambda'(Free/[], Body, [A, B]).
'/'(Free, Body, A, B, C) :- '$lambda'(Free/[], Body, [A, B, C]).

'$lambda'(Parameters, Body, Arguments) :-
    (   nonvar(Parameters), Parameters = Free/Written -> copy_term_nat(Free-Written-Body, Free-List-Goal)
    ;   copy_term_nat(Parameters-Body, List-Goal)
    ),
    '$list'(List),
    ( '$pass'(List, Arguments, Extra) -> true ; '$too_few'(List, Arguments, Parameters>>Body) ),
    ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).

'$pass'([], Extra, Extra).
'$pass'([Argument|Parameters], [Argument|Arguments], Extra) :- '$pass'(Parameters, Arguments, Extra).
'$too_few'(List, Arguments, Lambda) :- length(List, Wanted), length(Arguments, Given), Wanted > Given, domain_error(lambda_parameters, Lambda).

% Flags and the clock.

current_prolog_flag(Flag, Value) :-
    ( atom(Flag), '$flag'(Flag, Known) -> Value = Known ; '$unsupported'('this flag is not known here') ).
'$flag'(bounded, false).
'$flag'(argv, [swipl]).
'$flag'(max_integer, 9223372036854775807).
'$flag'(min_integer, -9223372036854775808).
'$flag'(dialect, swi).
'$flag'(version, 90004).
'$flag'(occurs_check, false).
'$flag'(unknown, error).

statistics(Key, Value) :-
    Seconds is cputime,
    (   Key == cputime -> Value = Seconds
    ;   Key == inferences -> '$inferences'(Count), Value = Count
    ;   ( Key == runtime ; Key == walltime )
    ->  Now is truncate(1000 * Seconds), flag('$clock', Before, Now), Since is Now - Before, Value = [Now, Since]
    ;   '$unsupported'('this statistic is not kept')
    ).
garbage_collect.

% The loader decides whether such a directive runs, and when.
initialization(Goal) :- call(Goal).
initialization(Goal, _) :- call(Goal).
main :- call(main([])).
