% Prints each call that refutes a '$claim'/1 of the program above. It has a module of its own,
% since that program may define any name.

:- use_module(library(apply), []), use_module(library(lists), []), use_module(library(random), []).
:- set_module(bounded:base(system)).

bounded:(check :-
    set_random(seed(1)),
    findall(Claim, user:'$claim'(Claim), Claims),
    forall(( lists:member(Claim, Claims), once(refutes(Claim, Call)) ), (print(Call), nl)),
    length(Claims, Count),
    format("checked ~d~n", [Count])).

bounded:(refutes(loops(Call), ends(Call)) :-
    set_prolog_flag(occurs_check, false),
    \+ outlasts(Call, 5000)).
bounded:(refutes(ends(Mode), loops(Call)) :-
    Mode =.. [Name|Letters],
    patterns(Name, Patterns),
    between(1, 25, _),
    apply:maplist(bounded:argument(Patterns), Letters, Arguments),
    Call =.. [Name|Arguments],
    set_prolog_flag(occurs_check, error),
    outlasts(Call, 300000),
    is_deep(Call)).

bounded:(outlasts(Call, Inferences) :-
    catch(with_output_to(string(_), call_with_inference_limit(\+ (user:Call, fail), Inferences, Result)),
          Error, true),
    ( Result == inference_limit_exceeded ; subsumes_term(error(resource_error(_), _), Error) ), !).

% A finite tree may be wide. One that is infinite has a branch of any depth.
bounded:(is_deep(Call) :-
    catch(with_output_to(string(_), call_with_inference_limit(
        call_with_depth_limit((user:Call, fail), 20000, Result), 3000000, _)), _, fail),
    Result == depth_limit_exceeded).

% The arguments of the heads in the program that the predicate may reach.
bounded:(patterns(Name, [0, [], [_|_], a|Patterns]) :-
    ( sub_atom(Name, Before, _, _, '__') -> sub_atom(Name, Before, _, 0, Suffix) ; Suffix = '' ),
    findall(Pattern,
            ( current_predicate(user:Other/Arity), Arity > 0, Other \== '$claim',
              sub_atom(Other, _, _, 0, Suffix),
              functor(Head, Other, Arity),
              predicate_property(user:Head, file(File)), sub_atom(File, _, _, 0, 'program.pl'),
              clause(user:Head, _), arg(_, Head, Pattern), nonvar(Pattern) ),
            Patterns)).

bounded:(argument(Patterns, Letter, Term) :-
    (   Letter == o, random(3) > 0
    ->  true
    ;   Depth is random(4), term(Patterns, Letter, Depth, Term)
    )).

bounded:(term(_, o, _, _) :- random(4) =:= 0, !).
bounded:(term(_, _, _, Term) :- random(3) =:= 0, !, Term is random(7) - 2).
bounded:(term(Patterns, Letter, Depth, Term) :-
    ( Depth > 0 -> Fitting = Patterns ; apply:include(ground, Patterns, Fitting) ),
    random:random_member(Pattern, Fitting),
    copy_term(Pattern, Term),
    term_variables(Term, Variables),
    Less is Depth - 1,
    apply:maplist(bounded:term(Patterns, Letter, Less), Variables)).
