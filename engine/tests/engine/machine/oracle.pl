% For each case(Text, Goal) on standard input, prints the goal's answers and then how the run ended.

:- initialization(main, main).

% Loading a library in the middle of a case would use up its inferences.
:- use_module([library(aggregate), library(apply), library(error), library(lists)]).
:- use_module([library(ordsets), library(pairs), library(solution_sequences)]).

main :-
    set_prolog_flag(optimise_unify, false),
    set_prolog_flag(stack_limit, 8_000_000),
    repeat,
    read(Case),
    (   Case = case(Text, Goal)
    ->  run(Text, Goal), fail
    ;   !
    ).

run(Text, Written) :-
    gensym(case, Module),
    open_string(Text, Stream),
    load_files(Module:Module, [stream(Stream)]),
    term_string(Goal, Written, [variable_names(Names)]),
    Answers = forall(limit(20, Module:Goal), answer(Names)),
    setup_call_cleanup(
        set_prolog_flag(occurs_check, error),
        catch(call_with_inference_limit(Answers, 20000, End), Error, ending(Error, End)),
        set_prolog_flag(occurs_check, false)),
    format("end ~w~n", [End]).

% Prolog may meet a cycle in a unification that would have failed anyway.
ending(error(occurs_check(_, _), _), cut_short) :- !.
ending(error(resource_error(_), _), cut_short) :- !.
ending(_, error).

answer(Names) :-
    findall(Values, maplist(arg(2), Names, Values), [Copy]),
    term_variables(Copy, Variables),
    foldl(name_variable, Variables, Numbered, 1, _),
    maplist(text(Numbered), Copy, Texts),
    atomic_list_concat([answer|Texts], ' ', Line),
    writeln(Line).

text(Names, Value, Text) :- format(atom(Text), "~W", [Value, [quoted(true), variable_names(Names)]]).

name_variable(Variable, Name = Variable, Number, Next) :-
    atom_concat('_', Number, Name),
    Next is Number + 1.
