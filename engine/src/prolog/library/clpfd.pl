% Constraints on integers. The built-ins take a pair IsShown-Goal, so that an answer shows the goal once.

:- op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\).
:- op(720, yfx, #/\), op(710, fy, #\), op(450, xfx, ..).
:- op(700, xfx, [#=, #\=, #<, #=<, #>, #>=, in, ins]).

X #= Y :- '$fd_compare'(#=, X, Y, _-(X #= Y)).
X #\= Y :- '$fd_compare'(#\=, X, Y, _-(X #\= Y)).
X #< Y :- '$fd_compare'(#<, X, Y, _-(X #< Y)).
X #=< Y :- '$fd_compare'(#=<, X, Y, _-(X #=< Y)).
X #> Y :- '$fd_compare'(#>, X, Y, _-(X #> Y)).
X #>= Y :- '$fd_compare'(#>=, X, Y, _-(X #>= Y)).

X in Domain :- '$fd_within'([X], Domain).
Xs ins Domain :- '$fd_within'(Xs, Domain).

% What an answer shows of a variable.
'$fd_goals'(X, Number, Goals, Rest) :-
    fd_dom(X, Domain), '$fd_pending'(Number, Pending),
    ( Domain == inf..sup, Pending \== [] -> Goals = Others ; Goals = [X in Domain|Others] ),
    foldl('$still_waiting', Pending, Others, Rest).

% Reification.
#\ P :- '$fd_holds'(#\ P).
P #\/ Q :- '$fd_holds'(P #\/ Q).
P #/\ Q :- '$fd_holds'(P #/\ Q).
P #\ Q :- '$fd_holds'(P #\ Q).
P #==> Q :- '$fd_holds'(P #==> Q).
P #<== Q :- '$fd_holds'(P #<== Q).
P #<==> Q :- Shown = _-(P #<==> Q), '$fd_truth'(P, Truth, Shown), '$fd_truth'(Q, Truth, Shown).

'$fd_holds'(Formula) :- '$fd_truth'(Formula, 1, _-Formula).

'$fd_truth'(Formula, Truth, Shown) :-
    (   ( var(Formula) ; Formula == 0 ; Formula == 1 ) -> Formula in 0..1, Truth = Formula
    ;   '$fd_connective'(Formula, Parts, Truths, Comparison)
    ->  '$fd_truths'(Parts, Truths, Shown), '$fd_truth'(Comparison, Truth, Shown)
    ;   Formula =.. [Relation, X, Y], memberchk(Relation, [#=, #\=, #<, #=<, #>, #>=])
    ->  '$fd_reified'(Relation, X, Y, Truth, Shown)
    ;   Formula = (X in Domain) -> '$fd_member'(X, Domain, Truth, Shown)
    ;   ( Formula = ?(X) ; Formula = #(X) ) -> X in 0..1, Truth = X
    ;   Formula = tuples_in(Tuples, Rows)
    ->  '$fd_lists'(Tuples), '$fd_lists'(Rows),
        foldl('$fd_and_in'(Rows), Tuples, 1, All), '$fd_truth'(All, Truth, Shown)
    ;   domain_error(clpfd_reifiable_expression, Formula)
    ).
'$fd_truths'([], [], _).
'$fd_truths'([Part|Parts], [Truth|Truths], Shown) :- '$fd_truth'(Part, Truth, Shown), '$fd_truths'(Parts, Truths, Shown).

% Each connective is a comparison of the truth values of its parts.
'$fd_connective'(#\ P, [P], [A], A #= 0).
'$fd_connective'(P #\/ Q, [P, Q], [A, B], A + B #>= 1).
'$fd_connective'(P #/\ Q, [P, Q], [A, B], A + B #>= 2).
'$fd_connective'(P #\ Q, [P, Q], [A, B], A #\= B).
'$fd_connective'(P #==> Q, [P, Q], [A, B], A #=< B).
'$fd_connective'(P #<== Q, [P, Q], [A, B], A #>= B).
'$fd_connective'(P #<==> Q, [P, Q], [A, B], A #= B).

'$fd_and_in'(Rows, Tuple, Before, Before #/\ Some) :- foldl('$fd_or_is'(Tuple), Rows, 0, Some).
'$fd_or_is'(Tuple, Row, Before, After) :-
    ( foldl('$fd_and_equal', Tuple, Row, 1, All) -> After = (Before #\/ All) ; After = Before ).
'$fd_and_equal'(X, Value, Before, Before #/\ X #= Value) :- '$integer'(Value).

% Constraints on lists.
all_different(Xs) :- '$fd_different'(Xs, _-all_different(Xs)).
all_distinct(Xs) :- '$fd_distinct'(Xs, _-all_distinct(Xs)).
element(Index, Xs, X) :- '$fd_element'(Index, Xs, X, _-element(Index, Xs, X)).
tuples_in(Tuples, Rows) :- '$fd_lists'(Tuples), '$fd_lists'(Rows), '$fd_table'(Tuples, Rows, _-tuples_in(Tuples, Rows)).

'$fd_lists'(Lists) :-
    (   is_list(Lists) -> maplist('$list', Lists)
    ;   '$skip'(Lists, _, Tail), var(Tail) -> '$unbound'
    ;   type_error(list(list), Lists)
    ).

sum(Xs, Relation, Total) :-
    '$list'(Xs), foldl('$fd_add'(1), Xs, 0, Sum),
    '$fd_compare'(Relation, Sum, Total, _-sum(Xs, Relation, Total)).
scalar_product(Factors, Xs, Relation, Total) :-
    '$list'(Factors), '$list'(Xs), foldl('$fd_add', Factors, Xs, 0, Sum),
    '$fd_compare'(Relation, Sum, Total, _-scalar_product(Factors, Xs, Relation, Total)).
'$fd_add'(Factor, X, Sum, Sum + Factor * X) :- '$integer'(Factor), ( var(X) -> true ; '$integer'(X) ).

chain(Xs, Relation) :-
    Xs ins inf..sup,
    (   var(Relation) -> '$unbound'
    ;   memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true
    ;   domain_error(chain_relation, Relation)
    ),
    ( Xs = [First|Others] -> foldl('$fd_link'(Relation), Others, First, _) ; true ).
'$fd_link'(Relation, Y, X, Y) :- Goal =.. [Relation, X, Y], '$fd_compare'(Relation, X, Y, _-Goal).

lex_chain(Lists) :- '$fd_lists'(Lists), ( Lists = [First|Others] -> foldl('$fd_precedes', Others, First, _) ; true ).
'$fd_precedes'(Ys, Xs, Ys) :-
    Xs ins inf..sup, Ys ins inf..sup,
    '$fd_lexical'(Xs, Ys, Formula), '$fd_truth'(Formula, 1, _-lex_chain([Xs, Ys])).
'$fd_lexical'([], [], 1).
'$fd_lexical'([X|Xs], [Y|Ys], X #=< Y #/\ (X #< Y #\/ Rest)) :- '$fd_lexical'(Xs, Ys, Rest).

global_cardinality(Xs, Pairs) :-
    '$list'(Xs), '$list'(Pairs), Shown = _-global_cardinality(Xs, Pairs),
    maplist('$fd_key', Pairs, Keys, Counts), sort(Keys, Distinct),
    ( same_length(Keys, Distinct) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl('$fd_union', Keys, 1..0, Domain), Xs ins Domain,
    maplist('$fd_count'(Xs, Shown), Keys, Counts),
    length(Xs, Length), foldl('$fd_add'(1), Counts, 0, Sum), '$fd_compare'(#=, Sum, Length, Shown).
'$fd_key'(Pair, Key, Count) :- ( Pair = Key-Count -> '$integer'(Key) ; domain_error(gcc_pair, Pair) ).
'$fd_union'(Key, Domain, Domain \/ Key).
'$fd_count'(Xs, Shown, Key, Count) :- foldl('$fd_add_equal'(Key, Shown), Xs, 0, Sum), '$fd_compare'(#=, Sum, Count, Shown).
'$fd_add_equal'(Key, Shown, X, Sum, Sum + Truth) :- '$fd_reified'(#=, X, Key, Truth, Shown).

% The walk from node 1 meets each node once, and so comes back at its last step.
circuit(Successors) :-
    '$list'(Successors), length(Successors, Length), Shown = _-circuit(Successors),
    Successors ins 1..Length, '$fd_distinct'(Successors, Shown),
    ( Length > 1 -> foldl('$fd_leaves', Successors, 1, _) ; true ),
    length(Walk, Length), foldl('$fd_follows'(Successors, Shown), Walk, 1, 1), '$fd_different'(Walk, Shown).
'$fd_leaves'(Successor, Node, Next) :- Successor #\= Node, Next is Node + 1.
'$fd_follows'(Successors, Shown, Next, Node, Next) :- '$fd_element'(Node, Successors, Next, Shown).

zcompare(Order, X, Y) :-
    [X, Y] ins inf..sup, fd_inf(X, XLow), fd_sup(X, XHigh), fd_inf(Y, YLow), fd_sup(Y, YHigh),
    (   nonvar(Order) -> ( Order == (<) -> X #< Y ; Order == (>) -> X #> Y ; Order == (=), X #= Y )
    ;   X == Y -> Order = (=)
    ;   '$fd_below'(XHigh, YLow) -> Order = (<)
    ;   '$fd_below'(YHigh, XLow) -> Order = (>)
    ;   term_variables(Order-X-Y, Variables), '$wait'(Variables, zcompare(Order, X, Y))
    ).
'$fd_below'(High, Low) :- integer(High), integer(Low), High < Low.

% Labeling.
indomain(X) :- label([X]).
label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    '$list'(Options), '$list'(Xs), maplist('$fd_finite', Xs),
    Search = search(Selection, Order, Branching),
    foldl('$fd_option'(Options, Search), Options, Costs, []),
    ignore(Selection = leftmost), ignore(Order = up), ignore(Branching = step),
    '$fd_optimise'(Costs, Search, Xs).

'$fd_finite'(X) :- fd_size(X, Size), ( Size == sup -> '$unbound' ; true ).

'$fd_option'(Options, search(Selection, Order, Branching), Option, Costs, Rest) :-
    (   var(Option) -> '$unbound'
    ;   Option = min(Expression) -> Cost #= Expression, Costs = [Cost|Rest]
    ;   Option = max(Expression) -> Cost #= -Expression, Costs = [Cost|Rest]
    ;   memberchk(Option-Slot, [leftmost-Selection, ff-Selection, ffc-Selection, min-Selection, max-Selection,
                                up-Order, down-Order, step-Branching, enum-Branching, bisect-Branching])
    ->  (   var(Slot) -> Slot = Option, Costs = Rest
        ;   Slot == Option -> domain_error(nonrepeating_labeling_options, Options)
        ;   domain_error(consistent_labeling_options, Options)
        )
    ;   domain_error(labeling_option, Option)
    ).

'$fd_label'(Search, Xs) :-
    Search = search(Selection, Order, Branching),
    '$fd_from_open'(Xs, Open),
    (   Open = [First|_]
    ->  ( Selection == leftmost -> X = First ; '$fd_select'(Selection, Open, X) ),
        '$fd_branch'(Branching, Order, X), '$fd_label'(Search, Open)
    ;   true
    ).
'$fd_from_open'(Xs, Open) :- ( Xs = [X|Rest], nonvar(X) -> '$fd_from_open'(Rest, Open) ; Open = Xs ).

'$fd_branch'(step, Order, X) :-
    ( Order == up -> fd_inf(X, Value) ; fd_sup(X, Value) ),
    ( X = Value ; '$fd_compare'(#\=, X, Value, []) ).
'$fd_branch'(enum, Order, X) :- '$fd_label'(search(leftmost, Order, step), [X]).
'$fd_branch'(bisect, Order, X) :-
    fd_inf(X, Low), fd_sup(X, High), Middle is min((Low + High) // 2, High - 1),
    ( Order == up -> ( X #=< Middle ; X #> Middle ) ; ( X #> Middle ; X #=< Middle ) ).

% The solutions in order of cost: those of the least cost, and then the others.
'$fd_optimise'([], Search, Xs) :- '$fd_label'(Search, Xs).
'$fd_optimise'([Cost|Costs], Search, Xs) :-
    '$fd_some_cost'(Cost, sup, Search, Xs, Known), fd_inf(Cost, Low),
    '$fd_least_cost'(Low, Known, Cost, Search, Xs, Least),
    ( Cost = Least, '$fd_optimise'(Costs, Search, Xs) ; Cost #> Least, '$fd_optimise'([Cost|Costs], Search, Xs) ).

'$fd_some_cost'(Cost, Most, Search, Xs, Found) :- findall(Cost, '$fd_first_cost'(Cost, Most, Search, Xs), [Found]).
'$fd_first_cost'(Cost, Most, Search, Xs) :- Cost in inf..Most, '$fd_label'(Search, Xs), !, '$integer'(Cost).

% No solution costs less than Low, and one costs Known.
'$fd_least_cost'(Low, Known, Cost, Search, Xs, Least) :-
    (   Low == Known -> Least = Known
    ;   ( Low == inf -> Most is Known - 1 ; Most is (Low + Known) div 2 ),
        (   '$fd_some_cost'(Cost, Most, Search, Xs, Better)
        ->  '$fd_least_cost'(Low, Better, Cost, Search, Xs, Least)
        ;   Higher is Most + 1, '$fd_least_cost'(Higher, Known, Cost, Search, Xs, Least)
        )
    ).
