% All solutions, aggregates, and sequences of solutions.

findall(Template, Goal, List) :- findall(Template, Goal, List, []).
findall(Template, Goal, List, Tail) :-
    '$open_bag',
    \+ ( call(Goal), '$collect'(Template), fail ),
    '$close_bag'(Found, Tail, Constraints),
    ( Constraints == [] -> true ; append(Constraints, Goals), '$call_all'(Goals) ),
    List = Found.
'$collect'(Term) :- '$add_to_bag'(Term), !.
'$collect'(Term) :- '$residuals'(Term, Goals), '$add_constrained'(Term-Goals).

setof(Template, Goal, Set) :- bagof(Template, Goal, List), sort(List, Set).

bagof(Template, Quantified, List) :-
    '$quantified'(Quantified, Goal, Template, Hidden),
    term_variables(Hidden, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All),
    (   Free == [] -> findall(Template, Goal, Found), Found \== [], List = Found
    ;   findall(Free-Template, Goal, Pairs),
        '$share_variables'(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-List, Groups)
    ).

% Keys that differ only in their variables become equal.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :- term_variables(Key, Shared, _), '$share_variables'(Pairs, Shared).

'$quantified'(Goal, Goal, Hidden, Hidden) :- var(Goal), !.
'$quantified'(Variables^Inner, Goal, Outer, Hidden) :- !, '$quantified'(Inner, Goal, Variables-Outer, Hidden).
'$quantified'(Module:Inner, Module:Goal, Outer, Hidden) :- !, '$quantified'(Inner, Goal, Outer, Hidden).
'$quantified'(Goal, Goal, Hidden, Hidden).

aggregate_all(What, _, _) :- var(What), !, '$unbound'.
aggregate_all(count, Goal, Count) :- !, '$counter'(Counter), \+ ( call(Goal), '$step'(Counter, _), fail ), arg(1, Counter, Count).
aggregate_all(sum(X), Goal, Sum) :- !, findall(Value, ( Goal, Value is X ), Values), sum_list(Values, Sum).
aggregate_all(What, Goal, Result) :- '$template'(What, Template), findall(Template, Goal, List), '$aggregate'(What, List, Result).
aggregate_all(What, Distinct, Goal, Result) :-
    '$template'(What, Template), findall(Distinct-Template, Goal, All), sort(All, Pairs), pairs_values(Pairs, List),
    '$aggregate'(What, List, Result).
aggregate(What, Goal, Result) :- '$template'(What, Template), bagof(Template, Goal, List), '$aggregate'(What, List, Result).
aggregate(What, Distinct, Goal, Result) :-
    '$template'(What, Template), setof(Distinct-Template, Goal, Pairs), pairs_values(Pairs, List),
    '$aggregate'(What, List, Result).

'$template'(What, _) :- var(What), !, '$unbound'.
'$template'(count, 1) :- !.
'$template'(What, X) :- memberchk(What, [sum(X), max(X), min(X), bag(X), set(X)]), !.
'$template'(What, X-Witness) :- memberchk(What, [max(X, Witness), min(X, Witness)]), !.
'$template'(What, Templates) :-
    ( compound(What) -> What =.. [_|Parts] ; type_error(aggregate_template, What) ),
    maplist('$template_of', Parts, Templates).
'$template_of'(What, Template) :- '$template'(What, Template).

'$aggregate'(count, List, Count) :- !, length(List, Count).
'$aggregate'(sum(_), List, Sum) :- !, sum_list(List, Sum).
'$aggregate'(max(_), List, Max) :- !, max_list(List, Best), Max is Best.
'$aggregate'(min(_), List, Min) :- !, min_list(List, Best), Min is Best.
'$aggregate'(bag(_), List, Bag) :- !, Bag = List.
'$aggregate'(set(_), List, Set) :- !, sort(List, Set).
'$aggregate'(max(_, _), List, Max) :- !, List = [X|Xs], '$best'(Xs, >, X, Value-Witness), Max = max(Value, Witness).
'$aggregate'(min(_, _), List, Min) :- !, List = [X|Xs], '$best'(Xs, <, X, Value-Witness), Min = min(Value, Witness).
'$aggregate'(What, Rows, Result) :-
    What =.. [Name|Parts], '$aggregate_columns'(Parts, Rows, Results), Result =.. [Name|Results].

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Part|Parts], Rows, [Result|Results]) :-
    '$first_column'(Rows, Column, Rest), '$aggregate'(Part, Column, Result), '$aggregate_columns'(Parts, Rest, Results).

'$best'([], _, Best, Best).
'$best'([X-W|Pairs], Beats, Y-V, Best) :- ( call(Beats, X, Y) -> '$best'(Pairs, Beats, X-W, Best) ; '$best'(Pairs, Beats, Y-V, Best) ).

foreach(Generator, Goal) :-
    term_variables(Generator, Own), term_variables(Own-Goal, All), append(Own, Shared, All),
    findall(Shared-Goal, Generator, Copies),
    pairs_keys_values(Copies, Keys, Goals), maplist(=(Shared), Keys), '$call_all'(Goals).

'$call_all'([]).
'$call_all'([Goal|Goals]) :- call(Goal), '$call_all'(Goals).

% A count that backtracking does not undo.
'$counter'(Counter) :- Zero = 0, Counter = count(Zero).
'$step'(Counter, Count) :- '$argument'(1, Counter, Before), Count is Before + 1, nb_setarg(1, Counter, Count).

limit(Most, Goal) :- Most == infinite, !, call(Goal).
limit(Most, Goal) :- Most > 0, '$counter'(Counter), call(Goal), '$step'(Counter, Count), ( Count =:= Most -> ! ; true ).
offset(Skipped, Goal) :- ( Skipped < 0 -> domain_error(not_less_than_zero, Skipped) ; true ), call_nth(Goal, Count), Count - 1 >= Skipped.
call_nth(Goal, Nth) :- var(Nth), !, '$counter'(Counter), call(Goal), '$step'(Counter, Nth).
call_nth(Goal, Nth) :- '$integer'(Nth), ( Nth < 1 -> domain_error(not_less_than_one, Nth) ; true ), call_nth(Goal, Count), Count =:= Nth, !.

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    '$gensym'('$distinct', Name), call(Goal),
    copy_term_nat(Witness, Copy), numbervars(Copy), format(atom(Key), '~w ~q', [Name, Copy]),
    \+ '$global'(Key, _), '$set_global'(Key, true).

group_by(By, Template, Goal, Bag) :-
    term_variables(By-Template, Kept), term_variables(Kept-Goal, All), append(Kept, Hidden, All), bagof(Template, Hidden^Goal, Bag).

order_by(Orders, Goal) :-
    '$list'(Orders), term_variables(Orders-Goal, Variables), findall(Variables, Goal, Rows),
    reverse(Orders, LastFirst), '$order_rows'(LastFirst, Variables, Rows, Sorted), member(Variables, Sorted).
'$order_rows'([], _, Rows, Rows).
'$order_rows'([Order|Orders], Variables, Rows, Sorted) :-
    ( Order = asc(Key) -> Way = (@=<) ; Order = desc(Key) -> Way = (@>=) ; domain_error(order_specifier, Order) ),
    findall(Key-Variables, '$member'(Variables, Rows), Pairs), sort(1, Way, Pairs, InOrder), pairs_values(InOrder, Next),
    '$order_rows'(Orders, Variables, Next, Sorted).
'$member'(X, List) :- member(X, List).
