% Prints library.txt from an installed SWI-Prolog:  swipl library.pl > library.txt
%
% A line holds a library, whether it loads by itself, and its exports. An export is name/arity, with
% a mark for each argument if it is a meta-predicate, or an operator as op priority type name.

:- module(library_table, []).
:- use_module(library(prolog_xref)).
:- initialization(main, main).

main :-
    findall(Entry, system_entry(Entry), Entries),
    print_line(system, auto, Entries),
    absolute_file_name(swi(library), Root, [file_type(directory)]),
    findall(File, directory_member(Root, File, [recursive(true), extensions([pl])]), Files),
    msort(Files, Sorted),
    forall(member(File, Sorted), ignore(print_library(File))).

system_entry(Entry) :-
    member(Module, [system, user]),
    current_predicate(_, Module:Head),
    findall(Meta, predicate_property(Module:Head, meta_predicate(Meta)), Metas),
    functor(Head, Name, Arity),
    entry(Metas, Name/Arity, Entry).

print_library(File) :-
    file_name_on_path(File, library(Path)),
    file_name_extension(Library, _, Path),
    \+ sub_atom(Library, 0, _, _, 'dialect/'),
    catch(xref_public_list(File, -, [exports(Exports), meta(Metas), silent(true)]), _, fail),
    findall(Late, late_export(File, Late), Lates),
    append(Exports, Lates, All),
    findall(Entry, (member(Export, All), entry(Metas, Export, Entry)), Entries),
    file_name_extension(Base, _, File),
    (   '$in_library'(_, _, Base)
    ->  print_line(Library, auto, Entries)
    ;   print_line(Library, import, Entries)
    ).

% What a directive exports, after the module's own list.
late_export(File, Export) :-
    read_file_to_string(File, Text, [encoding(octet)]),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    string_concat(":- export(", _, Line),
    catch(term_string((:- export(Export)), Line), _, fail).

entry(Metas, Name//Arity, Entry) :-
    Full is Arity + 2,
    entry(Metas, Name/Full, Entry).
entry(Metas, Name/Arity, Entry) :-
    \+ sub_atom(Name, 0, 1, _, $),
    functor(Head, Name, Arity),
    (   memberchk(Head, Metas),
        Head =.. [_|Arguments],
        maplist(mark, Arguments, Marks),
        \+ maplist(==(-), Marks)
    ->  format(atom(Entry), '~w/~w ~s', [Name, Arity, Marks])
    ;   format(atom(Entry), '~w/~w', [Name, Arity])
    ).
entry(_, op(Priority, Type, Names), Entry) :-
    (   is_list(Names)
    ->  member(Name, Names)
    ;   Name = Names
    ),
    format(atom(Entry), 'op ~w ~w ~w', [Priority, Type, Name]).

mark(Extra, Mark) :- integer(Extra), !, format(atom(Mark), "~w", [Extra]).
mark(^, ^) :- !.
mark(//, /) :- !.
mark(_, -).

print_line(Library, Loading, Entries) :-
    sort(Entries, Sorted),
    atomic_list_concat([Library, Loading|Sorted], '\t', Line),
    writeln(Line).
