% The part of Prolog's library that the machine runs. It gives SWI-Prolog's answers in its order,
% and stops with an error where SWI-Prolog raises one. A program cannot call a name with `$`.

% Control. A clause for a construct that is compiled in line is there for call/N.

'$call'(Goal, _) :- var(Goal), !, '$unbound'.
'$call'(!, Height) :- !, '$cut'(Height).
'$call'((First, Second), Height) :- !, '$call'(First, Height), '$call'(Second, Height).
'$call'((Left | Right), Height) :- !, '$or'(Left, Right, Height).
'$call'((Left ; Right), Height) :- !, '$or'(Left, Right, Height).
'$call'((If -> Then), Height) :- !, '$or'((If -> Then), fail, Height).
'$call'((If *-> Then), Height) :- !, call(If), '$call'(Then, Height).
'$call'(Goal, _) :- call(Goal).

'$or'(Left, _, _) :- var(Left), !, '$unbound'.
'$or'((If -> Then), Else, Height) :- !, ( call(If) -> '$call'(Then, Height) ; '$call'(Else, Height) ).
% With no side effects, the condition may as well be run twice.
'$or'((If *-> Then), Else, Height) :- !,
    ( \+ call(If) -> '$call'(Else, Height) ; call(If), '$call'(Then, Height) ).
'$or'(Left, Right, Height) :- ( '$call'(Left, Height) ; '$call'(Right, Height) ).

fail :- fail.
false :- fail.
\+ Goal :- \+ call(Goal).
not(Goal) :- \+ call(Goal).
once(Goal) :- ( call(Goal) -> true ).
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
repeat.
repeat :- repeat.

X = Y :- X = Y.
X is Y :- X is Y.
X =:= Y :- X =:= Y.
X =\= Y :- X =\= Y.
X < Y :- X < Y.
X > Y :- X > Y.
X =< Y :- X =< Y.
X >= Y :- X >= Y.
X == Y :- X == Y.
X \== Y :- X \== Y.
X @< Y :- X @< Y.
X @> Y :- X @> Y.
X @=< Y :- X @=< Y.
X @>= Y :- X @>= Y.
X \=@= Y :- \+ X =@= Y.
var(X) :- var(X).
nonvar(X) :- nonvar(X).
integer(X) :- integer(X).
number(X) :- number(X).
rational(X) :- rational(X).
float(X) :- float(X).
atom(X) :- atom(X).
string(X) :- string(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).
ground(X) :- ground(X).

% Checks of arguments.

'$expect'(Wanted, Found) :- ( var(Found) -> '$unbound' ; '$wrong_type'(Wanted, Found) ).
'$integer'(X) :- ( integer(X) -> true ; '$expect'('an integer', X) ).
'$natural'(X) :- ( integer(X), X >= 0 -> true ; '$expect'('a natural number', X) ).
'$list'(List) :-
    '$skip'(List, _, Tail),
    ( Tail == [] -> true ; var(Tail) -> '$unbound' ; '$wrong_type'('a list', List) ).

% Integers.

between(Low, High, X) :-
    '$integer'(Low),
    ( ( High == inf ; High == infinite ) -> Last = 9223372036854775807 ; '$integer'(High), Last = High ),
    ( var(X) -> true ; '$integer'(X) ),
    '$between'(Low, Last, X).

succ(X, Y) :- var(X), !, '$natural'(Y), Y > 0, X is Y - 1.
succ(X, Y) :- '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1.

plus(X, Y, Z) :- var(X), !, '$integer'(Y), '$integer'(Z), X is Z - Y.
plus(X, Y, Z) :- var(Y), !, '$integer'(X), '$integer'(Z), Y is Z - X.
plus(X, Y, Z) :- '$integer'(X), '$integer'(Y), ( var(Z) -> true ; '$integer'(Z) ), Z is X + Y.

% Terms.

functor(Term, Name, Arity) :- compound(Term), !, '$functor'(Term, Name, Arity).
functor(Term, Name, Arity) :- nonvar(Term), !, Name = Term, Arity = 0.
functor(Term, Name, Arity) :-
    '$natural'(Arity),
    (   atomic(Name), Arity =:= 0 -> Term = Name
    ;   '$name'(Name), '$functor'(Term, Name, Arity)
    ).

'$name'(Name) :- ( ( atom(Name) ; Name == [] ) -> true ; '$expect'('an atom', Name) ).

arg(N, Term, Argument) :-
    ( compound(Term) -> '$functor'(Term, _, Arity) ; '$expect'('a compound term', Term) ),
    ( var(N) -> true ; '$integer'(N) ),
    '$between'(1, Arity, N),
    '$argument'(N, Term, Argument).

Term =.. List :- compound(Term), !, List = [Name|Arguments], '$univ'(Term, Name, Arguments).
Term =.. List :- nonvar(Term), !, List = [Term].
Term =.. List :-
    '$list'(List),
    (   List = [Name], atomic(Name) -> Term = Name
    ;   List = [Name|Arguments] -> '$name'(Name), '$univ'(Term, Name, Arguments)
    ;   '$wrong_type'('a list that is not empty', List)
    ).

% All solutions.

findall(Template, Goal, List) :- findall(Template, Goal, List, []).
findall(Template, Goal, List, Tail) :-
    '$open_bag',
    \+ ( call(Goal), '$add_to_bag'(Template), fail ),
    '$close_bag'(List, Tail).

setof(Template, Goal, Set) :- bagof(Template, Goal, List), sort(List, Set).

bagof(Template, Quantified, List) :-
    '$quantified'(Quantified, Goal, Template, Hidden),
    term_variables(Hidden, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All),
    (   Free == [] -> findall(Template, Goal, List), List \== []
    ;   findall(Free-Template, Goal, Pairs),
        pairs_keys(Pairs, Keys),
        ( ground(Keys) -> true ; '$unsupported'('`bagof/3` and `setof/3` cannot group by a value with variables') ),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-List, Groups)
    ).

'$quantified'(Goal, Goal, Hidden, Hidden) :- var(Goal), !.
'$quantified'(Variables^Inner, Goal, Outer, Hidden) :- !, '$quantified'(Inner, Goal, Variables-Outer, Hidden).
'$quantified'(Goal, Goal, Hidden, Hidden).

aggregate_all(What, _, _) :- var(What), !, '$unbound'.
aggregate_all(count, Goal, Count) :- !, findall(x, Goal, List), length(List, Count).
aggregate_all(sum(X), Goal, Sum) :- !, findall(X, Goal, List), sum_list(List, Sum).
aggregate_all(max(X), Goal, Max) :- !, findall(Y, ( Goal, Y is X ), List), max_list(List, Max).
aggregate_all(min(X), Goal, Min) :- !, findall(Y, ( Goal, Y is X ), List), min_list(List, Min).
aggregate_all(bag(X), Goal, List) :- !, findall(X, Goal, List).
aggregate_all(set(X), Goal, Set) :- !, findall(X, Goal, List), sort(List, Set).
aggregate_all(_, _, _) :- '$unsupported'('`aggregate_all/3` runs only `count`, `sum/1`, `max/1`, `min/1`, `bag/1` and `set/1`').

% Tabling.

'$tabled'(Goal, Worker) :-
    '$enter_table'(Goal, Table, IsNew),
    '$evaluate'(IsNew, Table, Goal, Worker),
    '$answers'(Table, Goal).

'$evaluate'(0, _, _, _).
'$evaluate'(1, Table, Goal, Worker) :-
    (   '$run_tabled'(Goal, Worker), '$add_answer'(Table, Goal), fail
    ;   '$repeat_table' -> '$evaluate'(1, Table, Goal, Worker)
    ;   true
    ).

% Nothing that is run can make a table out of date.
abolish_all_tables.

% Grammars.

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :-
    ( var(Body) -> '$unbound' ; true ),
    '$input'(List),
    '$input'(Rest),
    '$translate'(Body, List, Rest, Goal),
    call(Goal).

'$input'(List) :- ( ( var(List) ; List = [] ; List = [_|_] ) -> true ; '$wrong_type'('a list', List) ).

'$translate'(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
'$translate'((A, B), S0, S, (C, D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A -> B), S0, S, (C -> D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A *-> B), S0, S, (C *-> D)) :- !, '$translate'(A, S0, S1, C), '$translate'(B, S1, S, D).
'$translate'((A ; B), S0, S, (C ; D)) :- !, '$translate'(A, S0, S, C), '$translate'(B, S0, S, D).
'$translate'((A | B), S0, S, (C ; D)) :- !, '$translate'(A, S0, S, C), '$translate'(B, S0, S, D).
'$translate'(\+ A, S0, S, (\+ C, S0 = S)) :- !, '$translate'(A, S0, _, C).
'$translate'(!, S0, S, (!, S0 = S)) :- !.
'$translate'({}, S0, S, S0 = S) :- !.
'$translate'({Goal}, S0, S, (Goal, S0 = S)) :- !.
'$translate'([], S0, S, S0 = S) :- !.
'$translate'([X|Xs], S0, S, S0 = List) :- !, '$list'(Xs), append([X|Xs], S, List).
'$translate'(Text, _, _, _) :- string(Text), !, '$unsupported'('a string runs in a grammar rule, but not in `phrase/2`').
'$translate'(Name, S0, S, call(Name, S0, S)).

% Lists.

is_list(List) :- '$skip'(List, _, Tail), Tail == [].

length(List, Length) :-
    '$skip'(List, Known, Tail),
    ( var(Length) -> true ; '$integer'(Length) ),
    (   Tail == [] -> ( var(Length) -> true ; '$natural'(Length) ), Length = Known
    ;   nonvar(Tail) -> '$wrong_type'('a list', List)
    ;   integer(Length) -> '$natural'(Length), More is Length - Known, More >= 0, '$fill'(More, Tail)
    ;   Tail == Length -> '$wrong_type'('a list that is not its own length', List)
    ;   '$grow'(Tail, Known, Length)
    ).

'$fill'(0, List) :- !, List = [].
'$fill'(N, [_|Tail]) :- M is N - 1, '$fill'(M, Tail).

'$grow'([], Length, Length).
'$grow'([_|Tail], N, Length) :- M is N + 1, '$grow'(Tail, M, Length).

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append(Lists, List) :- '$list'(Lists), '$append_all'(Lists, List).
'$append_all'([], []).
'$append_all'([First|Others], List) :- append(First, Rest, List), '$append_all'(Others, Rest).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

memberchk(X, List) :-
    (   List = [Y|Ys] -> ( X = Y -> true ; memberchk(X, Ys) )
    ;   List \== [], '$wrong_type'('a list', List)
    ).

prefix(Part, Whole) :- append(Part, _, Whole).

last([Last], Last).
last([_|Xs], Last) :- last(Xs, Last).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Ys], [Y|Zs]) :- select(X, Ys, Zs).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The second argument bounds the search too, so that reverse(-, +) ends.
reverse(List, Reversed) :- '$reverse'(List, Reversed, [], Reversed).
'$reverse'([], [], Reversed, Reversed).
'$reverse'([X|Xs], [_|Bound], Done, Reversed) :- '$reverse'(Xs, Bound, [X|Done], Reversed).

permutation(Xs, Ys) :-
    ( is_list(Xs) -> true ; is_list(Ys) -> true ; '$skip'(Xs, _, A), '$skip'(Ys, _, B), '$both_open'(A, B) ),
    same_length(Xs, Ys),
    '$permute'(Xs, Ys).
'$both_open'(A, B) :- ( var(A), var(B) -> true ; '$wrong_type'('two lists', A-B) ).
'$permute'([], []).
'$permute'(Xs, [Y|Ys]) :- select(Y, Xs, Rest), '$permute'(Rest, Ys).

nth0(Index, List, X) :- '$nth'(Index, 0, List, X, _).
nth1(Index, List, X) :- '$nth'(Index, 1, List, X, _).
nth0(Index, List, X, Rest) :- '$nth'(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- '$nth'(Index, 1, List, X, Rest).

'$nth'(Index, Base, List, X, Rest) :- var(Index), !, '$each'(List, X, Rest, Base, Index).
'$nth'(Index, Base, List, X, Rest) :- '$natural'(Index), N is Index - Base, N >= 0, '$at'(N, List, X, Rest).
'$each'([X|Xs], X, Xs, Index, Index).
'$each'([Y|Ys], X, [Y|Zs], N, Index) :- M is N + 1, '$each'(Ys, X, Zs, M, Index).
'$at'(0, List, X, Rest) :- !, List = [X|Rest].
'$at'(N, [Y|Ys], X, [Y|Zs]) :- M is N - 1, '$at'(M, Ys, X, Zs).

numlist(Low, High, List) :- '$integer'(Low), '$integer'(High), Low =< High, '$count'(Low, High, List).
'$count'(High, High, List) :- !, List = [High].
'$count'(Low, High, [Low|Rest]) :- Next is Low + 1, '$count'(Next, High, Rest).

sum_list(List, Sum) :- '$closed'(List), '$sum'(List, 0, Sum).
sumlist(List, Sum) :- sum_list(List, Sum).
'$sum'([], Sum, Sum).
'$sum'([X|Xs], Before, Sum) :- After is Before + X, '$sum'(Xs, After, Sum).

max_list(List, Max) :- '$closed'(List), List = [X|Xs], '$max'(Xs, X, Max).
'$max'([], Max, Max).
'$max'([X|Xs], Before, Max) :- After is max(Before, X), '$max'(Xs, After, Max).

min_list(List, Min) :- '$closed'(List), List = [X|Xs], '$min'(Xs, X, Min).
'$min'([], Min, Min).
'$min'([X|Xs], Before, Min) :- After is min(Before, X), '$min'(Xs, After, Min).

max_member(Max, List) :- '$closed'(List), sort(0, @>=, List, [Max|_]).
min_member(Min, List) :- '$closed'(List), msort(List, [Min|_]).

'$closed'(List) :- ( is_list(List) -> true ; '$unsupported'('this runs only on a list whose length is known') ).

delete(List, X, Rest) :- '$closed'(List), '$delete'(List, X, Rest).
'$delete'([], _, []).
'$delete'([Y|Ys], X, Rest) :- ( X \= Y -> Rest = [Y|Zs] ; Rest = Zs ), '$delete'(Ys, X, Zs).

flatten(Nested, Flat) :- '$flatten'(Nested, List, []), Flat = List.
'$flatten'(X, [X|Tail], Tail) :- var(X), !.
'$flatten'([], Tail, Tail) :- !.
'$flatten'([X|Xs], List, Tail) :- !, '$flatten'(X, List, Middle), '$flatten'(Xs, Middle, Tail).
'$flatten'(X, [X|Tail], Tail).

subtract(List, Others, Rest) :- '$closed'(List), '$split'(List, Others, _, Found, []), Rest = Found.
intersection(List, Others, Both) :- '$closed'(List), '$split'(List, Others, Found, _, []), Both = Found.
union(List, Others, All) :- '$closed'(List), '$split'(List, Others, _, Found, Others), All = Found.
subset(List, Others) :- '$closed'(List), '$split'(List, Others, _, Found, []), Found = [].

'$split'([], _, [], Tail, Tail).
'$split'([X|Xs], Others, In, Out, Tail) :-
    (   memberchk(X, Others) -> In = [X|Ins], '$split'(Xs, Others, Ins, Out, Tail)
    ;   Out = [X|Outs], '$split'(Xs, Others, In, Outs, Tail)
    ).

list_to_set(List, Set) :-
    '$list'(List),
    '$number'(List, 0, Numbered),
    '$sort'(1, 1, Numbered, Firsts),
    '$sort'(2, 0, Firsts, InOrder),
    pairs_keys(InOrder, Set).
'$number'([], _, []).
'$number'([X|Xs], N, [X-N|Pairs]) :- M is N + 1, '$number'(Xs, M, Pairs).

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

% Sorting and pairs.

sort(List, Sorted) :- '$list'(List), '$sort'(0, 1, List, Sorted).
msort(List, Sorted) :- '$list'(List), '$sort'(0, 0, List, Sorted).
keysort(Pairs, Sorted) :- '$list'(Pairs), '$pairs'(Pairs), '$sort'(1, 0, Pairs, Sorted).
sort(Key, Order, List, Sorted) :-
    '$natural'(Key),
    ( atom(Order), '$order'(Order, Number) -> true ; '$expect'('`@<`, `@=<`, `@>` or `@>=`', Order) ),
    '$list'(List),
    ( Key =:= 0 -> true ; '$keyed'(List, Key) ),
    '$sort'(Key, Number, List, Sorted).

'$order'(@=<, 0).
'$order'(@<, 1).
'$order'(@>=, 2).
'$order'(@>, 3).

'$pairs'([]).
'$pairs'([X|Xs]) :- ( nonvar(X), X = _-_ -> '$pairs'(Xs) ; '$expect'('a pair', X) ).

'$keyed'([], _).
'$keyed'([X|Xs], Key) :- ( arg(Key, X, _) -> '$keyed'(Xs, Key) ; '$wrong_type'('a term with that key', X) ).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Key, Pairs, Values, Rest),
    group_pairs_by_key(Rest, Groups).
'$same_key'(Key, [Other-Value|Pairs], [Value|Values], Rest) :- Key == Other, !, '$same_key'(Key, Pairs, Values, Rest).
'$same_key'(_, Pairs, [], Pairs).

% Applying a goal to the items of lists.

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

foldl(_, [], Last, Last).
foldl(Goal, [A|As], Before, Last) :- call(Goal, A, Before, After), foldl(Goal, As, After, Last).
foldl(_, [], [], Last, Last).
foldl(Goal, [A|As], [B|Bs], Before, Last) :- call(Goal, A, B, Before, After), foldl(Goal, As, Bs, After, Last).

include(Test, List, In) :- partition(Test, List, In, _).
exclude(Test, List, Out) :- partition(Test, List, _, Out).
partition(_, [], [], []).
partition(Test, [X|Xs], In, Out) :-
    (   call(Test, X) -> In = [X|Ins], partition(Test, Xs, Ins, Out)
    ;   Out = [X|Outs], partition(Test, Xs, In, Outs)
    ).
