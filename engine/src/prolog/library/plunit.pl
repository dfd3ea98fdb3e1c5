% Runs one test of plunit. The verdict is `passed`, skipped(Reason), or failed(Expected, Found) with
% two texts. An exception that the test does not expect is left uncaught, so that its place is shown.

'$test'(Written, Procedure, Verdict) :-
    '$options'(Written, Options),
    (   '$skips'(Options, Reason) -> Verdict = skipped(Reason)
    ;   ( memberchk(forall(Generator), Options) -> true ; Generator = true ),
        call(Generator),
        '$attempt'(Options, '$run_test'(Procedure, Written), Found),
        Found \== passed
    ->  Verdict = Found
    ;   Verdict = passed
    ).
'$run_test'(Procedure, Written) :- '$run'(Procedure, test(Written)).

'$begin_unit'(Written, Verdict) :-
    '$options'(Written, Options),
    (   '$skips'(Options, Reason) -> Verdict = skipped(Reason)
    ;   '$stage'(setup(Setup), Setup, Options) -> Verdict = passed
    ;   Verdict = failed("a setup that succeeds", "failure")
    ).
'$end_unit'(Written, passed) :- '$options'(Written, Options), '$clean_up'(Options).

'$options'(Written, Options) :- ( is_list(Written) -> List = Written ; List = [Written] ), maplist('$option', List, Options).
'$option'(Written, _) :- var(Written), !, '$unbound'.
'$option'(Written, true(Written)) :- functor(Written, Name, 2), memberchk(Name, [=, ==, =:=, =@=]), !.
'$option'(false, fail) :- !.
'$option'(error(Formal), throws(error(Formal, _))) :- !.
'$option'(error(Formal, Context), throws(error(Formal, Context))) :- !.
'$option'(exception(Ball), throws(Ball)) :- !.
'$option'(Option, Option) :-
    (   \+ \+ memberchk(Option, [true, true(_), fail, nondet, throws(_), all(_), set(_), setup(_), cleanup(_), forall(_),
                                 condition(_), blocked(_), fixme(_), timeout(_)])
    ->  true
    ;   format(atom(Message), 'the option `~q` of a test cannot be run', [Option]), '$unsupported'(Message)
    ).

'$skips'(Options, Reason) :- ( memberchk(blocked(Why), Options) ; memberchk(fixme(Why), Options) ), !, format(string(Reason), '~w', [Why]).
'$skips'(Options, "its condition does not hold") :- memberchk(condition(Goal), Options), \+ catch(Goal, _, fail).

'$stage'(Option, Goal, Options) :- ( memberchk(Option, Options) -> once(Goal) ; true ).
'$clean_up'(Options) :- ( '$stage'(cleanup(Cleanup), Cleanup, Options) -> true ; true ).

'$attempt'(Options, Body, Verdict) :-
    (   '$stage'(setup(Setup), Setup, Options)
    ->  call_cleanup(once('$judge'(Options, Body, Verdict)), '$clean_up'(Options))
    ;   Verdict = failed("a setup that succeeds", "failure")
    ).

'$judge'(Options, Body, Verdict) :- memberchk(fail, Options), !,
    ( call(Body) -> Verdict = failed("failure", "success") ; Verdict = passed ).
'$judge'(Options, Body, Verdict) :- memberchk(throws(Wanted), Options), !,
    '$shown'('the exception ~q', Wanted, Expected),
    (   catch(Body, Ball, true)
    ->  (   var(Ball) -> Verdict = failed(Expected, "success")
        ;   subsumes_term(Wanted, Ball) -> Verdict = passed
        ;   '$shown'('the exception ~q', Ball, Found), Verdict = failed(Expected, Found)
        )
    ;   Verdict = failed(Expected, "failure")
    ).
'$judge'(Options, Body, Verdict) :- member(Option, Options), ( Option = all(Check) ; Option = set(Check) ), !,
    Check =.. [Comparison, Template, Wanted],
    findall(Template, Body, All),
    ( Option = set(_) -> sort(All, Found), sort(Wanted, Expected) ; Found = All, Expected = Wanted ),
    ( maplist(Comparison, Found, Expected) -> Verdict = passed ; '$differs'(Expected, Found, Verdict) ).
'$judge'(Options, Body, Verdict) :-
    '$set_global'('$mismatch', failed),
    (   call(Body) -> '$check_all'(Options, Verdict)
    ;   '$global'('$mismatch', failed(Expected, Found)) -> Verdict = failed(Expected, Found)
    ;   Verdict = failed("success", "failure")
    ).

'$check_all'([], passed).
'$check_all'([Option|Options], Verdict) :-
    (   Option = true(Check), \+ call(Check)
    ->  (   Check =.. [Name, Found, Expected], memberchk(Name, [=, ==, =:=, =@=]) -> '$differs'(Expected, Found, Verdict)
        ;   '$shown'('~q', Check, Text), Verdict = failed(Text, "failure")
        )
    ;   '$check_all'(Options, Verdict)
    ).

'$differs'(Expected, Found, failed(Wanted, Got)) :- '$shown'('~q', Expected, Wanted), '$shown'('~q', Found, Got).
'$shown'(Template, Term, Text) :- '$name_variables'(Term, Copy), format(string(Text), Template, [Copy]).

% Stands for the last goal of a test, if that is a comparison, and keeps what it compared in vain.
'$compared'(Comparison, Found, Expected) :-
    (   call(Comparison, Found, Expected) -> true
    ;   ( '$global'('$mismatch', failed(_, _)) -> true ; '$differs'(Expected, Found, Verdict), '$set_global'('$mismatch', Verdict) ),
        fail
    ).
