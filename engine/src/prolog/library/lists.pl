% Lists, and pairs.

length(List, Length) :-
    '$skip'(List, Known, Tail),
    (   var(Length), Tail == [] -> Length = Known
    ;   nonvar(Length), '$natural'(Length), Tail == [] -> Length = Known
    ;   nonvar(Tail) -> type_error(list, List)
    ;   integer(Length) -> More is Length - Known, More >= 0, '$fill'(More, Tail)
    ;   Tail \== Length, '$grow'(Tail, Known, Length)
    ).

'$fill'(0, List) :- !, List = [].
'$fill'(N, [_|Tail]) :- M is N - 1, '$fill'(M, Tail).

'$grow'([], Length, Length).
'$grow'([_|Tail], N, Length) :- M is N + 1, '$grow'(Tail, M, Length).

proper_length(List, Length) :- '$skip'(List, Known, Tail), Tail == [], Length = Known.

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append(Lists, List) :- '$list'(Lists), '$append_all'(Lists, List).
'$append_all'([], []).
'$append_all'([First|Others], List) :- append(First, Rest, List), '$append_all'(Others, Rest).

% The rest of the list comes first, so that the last item leaves no choice.
member(X, [Y|Ys]) :- '$member'(Ys, Y, X).
'$member'(_, X, X).
'$member'([Y|Ys], _, X) :- '$member'(Ys, Y, X).

memberchk(X, [X|_]) :- !.
memberchk(X, [_|Ys]) :- !, memberchk(X, Ys).
memberchk(_, Other) :- Other \== [], type_error(list, Other).

prefix(Part, Whole) :- append(Part, _, Whole).

last([X|Xs], Last) :- '$last'(Xs, X, Last).
'$last'([], Last, Last).
'$last'([X|Xs], _, Last) :- '$last'(Xs, X, Last).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

select(X, [X|Xs], Xs).
select(X, [Y|Ys], [Y|Zs]) :- select(X, Ys, Zs).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The second argument bounds the search too, so that reverse(-, +) ends.
reverse(List, Reversed) :- is_list(List), !, '$onto'(List, [], Found), Reversed = Found.
reverse(List, Reversed) :- same_length(List, Reversed), '$onto'(List, [], Reversed).
'$onto'([], Reversed, Reversed).
'$onto'([X|Xs], Done, Reversed) :- '$onto'(Xs, [X|Done], Reversed).

permutation(Xs, Ys) :-
    '$skip'(Xs, _, A), '$skip'(Ys, _, B),
    ( nonvar(A), A \== [] -> type_error(list, Xs) ; nonvar(B), B \== [] -> '$list'(Xs), type_error(list, Ys) ; true ),
    same_length(Xs, Ys),
    '$permute'(Xs, Ys).
'$permute'([], []).
'$permute'(Xs, [Y|Ys]) :- select(Y, Xs, Rest), '$permute'(Rest, Ys).

nth0(Index, List, X) :- '$nth'(Index, 0, List, X).
nth1(Index, List, X) :- '$nth'(Index, 1, List, X).
'$nth'(Index, Base, List, X) :- var(Index), !, List = [Y|Ys], '$each'(Ys, Y, X, Base, Index).
'$nth'(Index, Base, List, X) :- '$integer'(Index), N is Index - Base, N >= 0, '$at'(N, List, X).
'$each'(_, X, X, Index, Index).
'$each'([Y|Ys], _, X, N, Index) :- M is N + 1, '$each'(Ys, Y, X, M, Index).
'$at'(0, List, X) :- !, List = [X|_].
'$at'(N, [_, _, _, _|Ys], X) :- N > 3, !, M is N - 4, '$at'(M, Ys, X).
'$at'(N, [_|Ys], X) :- M is N - 1, '$at'(M, Ys, X).

nth0(Index, List, X, Rest) :- '$take'(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- '$take'(Index, 1, List, X, Rest).
'$take'(Index, Base, List, X, Rest) :- var(Index), !, '$take_each'(List, X, Rest, Base, Index).
'$take'(Index, Base, List, X, Rest) :-
    ( Base =:= 0 -> must_be(nonneg, Index) ; must_be(positive_integer, Index) ), N is Index - Base, '$take_at'(N, List, X, Rest).
'$take_each'([X|Xs], X, Xs, Index, Index).
'$take_each'([Y|Ys], X, [Y|Zs], N, Index) :- M is N + 1, '$take_each'(Ys, X, Zs, M, Index).
'$take_at'(0, List, X, Rest) :- !, List = [X|Rest].
'$take_at'(N, [Y|Ys], X, [Y|Zs]) :- M is N - 1, '$take_at'(M, Ys, X, Zs).

numlist(Low, High, List) :- '$integer'(Low), '$integer'(High), Low =< High, '$count'(Low, High, List).
'$count'(High, High, List) :- !, List = [High].
'$count'(Low, High, [Low|Rest]) :- Next is Low + 1, '$count'(Next, High, Rest).

sum_list(List, Sum) :- '$sum'(List, 0, Sum).
sumlist(List, Sum) :- sum_list(List, Sum).
'$sum'([], Before, Sum) => Sum = Before.
'$sum'([X|Xs], Before, Sum) => After is Before + X, '$sum'(Xs, After, Sum).

max_list([], _) => fail.
max_list([X|Xs], Max) => '$max'(Xs, X, Max).
'$max'([], Before, Max) => Max = Before.
'$max'([X|Xs], Before, Max) => After is max(Before, X), '$max'(Xs, After, Max).

min_list([], _) => fail.
min_list([X|Xs], Min) => '$min'(Xs, X, Min).
'$min'([], Before, Min) => Min = Before.
'$min'([X|Xs], Before, Min) => After is min(Before, X), '$min'(Xs, After, Min).

max_member(Max, List) :- max_member(@=<, Max, List).
min_member(Min, List) :- min_member(@=<, Min, List).
max_member(AtMost, Max, List) :- '$closed'(List, max_member(Max, List)), List = [X|Xs], foldl('$greater'(AtMost), Xs, X, Best), Max = Best.
min_member(AtMost, Min, List) :- '$closed'(List, min_member(Min, List)), List = [X|Xs], foldl('$lesser'(AtMost), Xs, X, Best), Min = Best.
'$greater'(AtMost, X, Best, Next) :- ( call(AtMost, X, Best) -> Next = Best ; Next = X ).
'$lesser'(AtMost, X, Best, Next) :- ( call(AtMost, Best, X) -> Next = Best ; Next = X ).

'$closed'(List, Goal) :- ( is_list(List) -> true ; '$no_rule'(lists:Goal) ).

delete([], _, []).
delete([Y|Ys], X, Rest) :- ( \+ X = Y -> Rest = [Y|Zs] ; Rest = Zs ), delete(Ys, X, Zs).

flatten(Nested, Flat) :- '$flatten'(Nested, List, []), Flat = List.
'$flatten'(X, [X|Tail], Tail) :- var(X), !.
'$flatten'([], Tail, Tail) :- !.
'$flatten'([X|Xs], List, Tail) :- !, '$flatten'(X, List, Middle), '$flatten'(Xs, Middle, Tail).
'$flatten'(X, [X|Tail], Tail).

clumped([], []).
clumped([X|Xs], [X-Count|Pairs]) :- '$clump'(Xs, X, 1, Count, Rest), clumped(Rest, Pairs).
'$clump'([Y|Ys], X, Before, Count, Rest) :- X == Y, !, After is Before + 1, '$clump'(Ys, X, After, Count, Rest).
'$clump'(Rest, _, Count, Count, Rest).

subtract(List, Others, Rest) :- '$closed'(List, subtract(List, Others, Rest)), '$split'(List, Others, _, Found, []), Rest = Found.
intersection(List, Others, Both) :- '$closed'(List, intersection(List, Others, Both)), '$split'(List, Others, Found, _, []), Both = Found.
union(List, Others, All) :- '$closed'(List, union(List, Others, All)), '$split'(List, Others, _, Found, Others), All = Found.
subset([], _) => true.
subset([X|Xs], Others) => memberchk(X, Others), subset(Xs, Others).

'$split'([], _, [], Tail, Tail).
'$split'([X|Xs], Others, In, Out, Tail) :-
    (   memberchk(X, Others) -> In = [X|Ins], '$split'(Xs, Others, Ins, Out, Tail)
    ;   Out = [X|Outs], '$split'(Xs, Others, In, Outs, Tail)
    ).

list_to_set(List, Set) :-
    '$list'(List), '$number'(List, 0, Numbered), sort(1, @<, Numbered, Firsts), sort(2, @<, Firsts, InOrder), pairs_keys(InOrder, Set).
'$number'([], _, []).
'$number'([X|Xs], N, [X-N|Pairs]) :- M is N + 1, '$number'(Xs, M, Pairs).

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

% A merge sort. Of two items that compare as `=`, the later is dropped.
predsort(Compare, List, Sorted) :- length(List, Length), '$predsort'(Length, Compare, List, [], Found), !, Sorted = Found.
'$predsort'(0, _, Rest, Rest, []) :- !.
'$predsort'(1, _, [X|Rest], Rest, [X]) :- !.
'$predsort'(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    '$predsort'(Half, Compare, List, Middle, Left), '$predsort'(Other, Compare, Middle, Rest, Right),
    '$merge'(Left, Right, Compare, Sorted).
'$merge'([], Ys, _, Ys) :- !.
'$merge'(Xs, [], _, Xs) :- !.
'$merge'([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y),
    (   Order = (<) -> Merged = [X|Rest], '$merge'(Xs, [Y|Ys], Compare, Rest)
    ;   Order = (=) -> Merged = [X|Rest], '$merge'(Xs, Ys, Compare, Rest)
    ;   Order = (>), Merged = [Y|Rest], '$merge'([X|Xs], Ys, Compare, Rest)
    ).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    ( Rows = [First|_] -> '$columns'(First, Rows, Columns) ; Columns = [] ).
'$columns'([], Rows, []) :- maplist(==([]), Rows).
'$columns'([_|More], Rows, [Column|Columns]) :- '$first_column'(Rows, Column, Rest), '$columns'(More, Rest, Columns).
'$first_column'([], [], []).
'$first_column'([[X|Xs]|Rows], [X|Column], [Xs|Rest]) :- '$first_column'(Rows, Column, Rest).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).
transpose_pairs(Pairs, Sorted) :- pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Flipped, Values, Keys), keysort(Flipped, Sorted).
map_list_to_pairs(Key, Values, Pairs) :- maplist(Key, Values, Keys), pairs_keys_values(Pairs, Keys, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Key, Pairs, Values, Rest),
    group_pairs_by_key(Rest, Groups).
'$same_key'(Key, [Other-Value|Pairs], [Value|Values], Rest) :- Key == Other, !, '$same_key'(Key, Pairs, Values, Rest).
'$same_key'(_, Pairs, [], Pairs).

option(Option, Options) :- '$option_value'(Option, Options, Value), arg(1, Option, Value).
option(Option, Options, Default) :- ( '$option_value'(Option, Options, Value) -> arg(1, Option, Value) ; arg(1, Option, Default) ).
'$option_value'(Option, Options, Value) :-
    ( functor(Option, Name, 1), is_list(Options) -> true ; '$unsupported'('only an option with one argument can be taken from a list') ),
    Written =.. [Name, Value],
    ( memberchk(Written, Options) -> true ; memberchk(Name = Value, Options) ).
