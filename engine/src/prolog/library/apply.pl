% Applying a goal to the items of lists.

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

% There is one thread, so the items are taken in turn.
concurrent_maplist(Goal, As) :- maplist('$once'(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist('$once'(Goal), As, Bs).
'$once'(Goal, A) :- ( call(Goal, A) -> true ).
'$once'(Goal, A, B) :- ( call(Goal, A, B) -> true ).

foldl(_, [], Last, Last).
foldl(Goal, [A|As], Before, Last) :- call(Goal, A, Before, After), foldl(Goal, As, After, Last).
foldl(_, [], [], Last, Last).
foldl(Goal, [A|As], [B|Bs], Before, Last) :- call(Goal, A, B, Before, After), foldl(Goal, As, Bs, After, Last).
foldl(_, [], [], [], Last, Last).
foldl(Goal, [A|As], [B|Bs], [C|Cs], Before, Last) :- call(Goal, A, B, C, Before, After), foldl(Goal, As, Bs, Cs, After, Last).

scanl(_, [], Last, [Last]).
scanl(Goal, [A|As], Before, [Before|Values]) :- call(Goal, A, Before, After), scanl(Goal, As, After, Values).

include(Test, List, In) :- partition(Test, List, In, _).
exclude(Test, List, Out) :- partition(Test, List, _, Out).
partition(_, [], [], []).
partition(Test, [X|Xs], In, Out) :-
    (   call(Test, X) -> In = [X|Ins], partition(Test, Xs, Ins, Out)
    ;   Out = [X|Outs], partition(Test, Xs, In, Outs)
    ).

partition(_, [], [], [], []).
partition(Compare, [X|Xs], Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order = (<) -> Less = [X|Rest], partition(Compare, Xs, Rest, Equal, Greater)
    ;   Order = (=) -> Equal = [X|Rest], partition(Compare, Xs, Less, Rest, Greater)
    ;   must_be(oneof([<, =, >]), Order), Greater = [X|Rest], partition(Compare, Xs, Less, Equal, Rest)
    ).

convlist(_, [], []).
convlist(Goal, [X|Xs], Results) :- ( call(Goal, X, Y) -> Results = [Y|Rest] ; Results = Rest ), convlist(Goal, Xs, Rest).
