% Prints foreign.txt from an installed SWI-Prolog:  swipl foreign.pl > foreign.txt
%
% A line holds a shared object of SWI-Prolog's own, and the predicates that it defines.

:- module(foreign_table, []).
:- initialization(main, main).

main :-
    current_prolog_flag(home, Home),
    current_prolog_flag(arch, Architecture),
    format(atom(Pattern), '~w/lib/~w/*.so', [Home, Architecture]),
    expand_file_name(Pattern, Files),
    forall(member(File, Files), ignore(print_library(File))).

print_library(File) :-
    file_base_name(File, Base),
    file_name_extension(Library, _, Base),
    \+ sub_atom(Library, 0, _, _, test_),
    foreign_predicates(Before),
    catch(load_foreign_library(Library:File), _, fail),
    foreign_predicates(After),
    ord_subtract(After, Before, New),
    findall(Entry, (member(_:Indicator, New), format(atom(Entry), '~w', [Indicator])), Entries),
    sort(Entries, Sorted),
    atomic_list_concat([Library|Sorted], '\t', Line),
    writeln(Line).

foreign_predicates(Predicates) :-
    findall(Module:Name/Arity,
            ( current_module(Module),
              current_predicate(Name, Module:Head),
              \+ predicate_property(Module:Head, imported_from(_)),
              predicate_property(Module:Head, foreign),
              functor(Head, Name, Arity)
            ),
            All),
    sort(All, Predicates).
