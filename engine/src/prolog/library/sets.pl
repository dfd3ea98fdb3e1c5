% Ordered sets, and association lists.

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(List) :- is_list(List), sort(List, Set), Set == List.
ord_empty([]).
ord_seteq(A, B) :- A == B.
ord_memberchk(X, [Y|Ys]) :- ( X == Y -> true ; X @> Y, ord_memberchk(X, Ys) ).
ord_selectchk(X, Set, Rest) :- ( nonvar(Set) -> ord_memberchk(X, Set), ord_del_element(Set, X, Rest) ; \+ ord_memberchk(X, Rest), ord_add_element(Rest, X, Set) ).
ord_add_element(Set, X, More) :- ord_union(Set, [X], More).
ord_del_element(Set, X, Rest) :- ord_subtract(Set, [X], Rest).
ord_subset(Part, Whole) :- ord_subtract(Part, Whole, []).
ord_disjoint(A, B) :- ord_intersection(A, B, []).
ord_intersect(A, B) :- \+ ord_disjoint(A, B).
ord_intersect(A, B, Both) :- ord_intersection(A, B, Both).
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union(A, B, Union, New) :- ord_union(A, B, Union), ord_subtract(B, A, New).
ord_intersection(A, B, Both, New) :- ord_intersection(A, B, Both), ord_subtract(B, A, New).
ord_symdiff(A, B, Either) :- ord_subtract(A, B, Left), ord_subtract(B, A, Right), ord_union(Left, Right, Either).

ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- '$union'(Ys, X, Xs, Union).
'$union'([], X, Xs, [X|Xs]).
'$union'([Y|Ys], X, Xs, [First|Union]) :-
    (   X @< Y -> First = X, '$union'(Xs, Y, Ys, Union)
    ;   X == Y -> First = X, ord_union(Xs, Ys, Union)
    ;   First = Y, '$union'(Ys, X, Xs, Union)
    ).

ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Both) :-
    '$from'(Ys, X, Later), ( Later = [Y|Rest], X == Y -> Both = [X|More] ; Rest = Later, Both = More ), ord_intersection(Xs, Rest, More).

ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Left) :-
    '$from'(Ys, X, Later),
    (   Later = [] -> Left = [X|Xs]
    ;   Later = [Y|Rest], X == Y -> ord_subtract(Xs, Rest, Left)
    ;   Left = [X|More], ord_subtract(Xs, Later, More)
    ).

% The members from the first that is not below X.
'$from'([Y|Ys], X, Later) :- Y @< X, !, '$from'(Ys, X, Later).
'$from'(Later, _, Later).

% An AVL tree is `t`, or t(Key, Value, Balance, Left, Right). Its balance points at the higher
% side, and is `-` if there is none.

empty_assoc(t).
is_assoc(Tree) :- nonvar(Tree), ( Tree == t -> true ; Tree = t(_, _, _, _, _) ).
'$assoc'(Tree) :- ( is_assoc(Tree) -> true ; '$expect'(assoc, Tree) ).

get_assoc(Key, Tree, Value) :- '$assoc'(Tree), '$get'(Tree, Key, Value).
'$get'(t(K, V, _, Left, Right), Key, Value) :-
    ( Key == K -> Value = V ; Key @< K -> '$get'(Left, Key, Value) ; '$get'(Right, Key, Value) ).
get_assoc(Key, Tree, Old, Changed, New) :- get_assoc(Key, Tree, Old), put_assoc(Key, Tree, New, Changed).

put_assoc(Key, Tree, Value, New) :- '$assoc'(Tree), '$put'(Tree, Key, Value, Found, _), New = Found.
'$put'(t, Key, Value, t(Key, Value, -, t, t), yes).
'$put'(t(K, V, Balance, Left, Right), Key, Value, Tree, HasGrown) :-
    (   Key == K -> Tree = t(Key, Value, Balance, Left, Right), HasGrown = no
    ;   Key @< K -> '$put'(Left, Key, Value, New, Grew), '$grown'(Grew, <, t(K, V, Balance, New, Right), Tree, HasGrown)
    ;   '$put'(Right, Key, Value, New, Grew), '$grown'(Grew, >, t(K, V, Balance, Left, New), Tree, HasGrown)
    ).
'$grown'(no, _, Tree, Tree, no).
'$grown'(yes, Side, Old, Tree, HasGrown) :- '$tilt'(Side, Old, Tree), ( Old = t(_, _, -, _, _) -> HasGrown = yes ; HasGrown = no ).
'$shrunk'(no, _, Tree, Tree, no).
'$shrunk'(yes, Other, Old, Tree, HasShrunk) :- '$tilt'(Other, Old, Tree), ( Tree = t(_, _, -, _, _) -> HasShrunk = yes ; HasShrunk = no ).

% That side has become one higher than it was, compared with the other.
'$tilt'(Side, t(K, V, Balance, Left, Right), Tree) :-
    (   Balance == (-) -> Tree = t(K, V, Side, Left, Right)
    ;   Balance \== Side -> Tree = t(K, V, -, Left, Right)
    ;   Side == (<) -> '$rotate_right'(Left, K, V, Right, Tree)
    ;   '$rotate_left'(Right, K, V, Left, Tree)
    ).
'$rotate_right'(t(K1, V1, >, A, t(K2, V2, Balance, B, C)), K3, V3, D, Tree) :- !,
    '$halves'(Balance, First, Second), Tree = t(K2, V2, -, t(K1, V1, First, A, B), t(K3, V3, Second, C, D)).
'$rotate_right'(t(K1, V1, <, A, B), K2, V2, C, Tree) :- !, Tree = t(K1, V1, -, A, t(K2, V2, -, B, C)).
'$rotate_right'(t(K1, V1, -, A, B), K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
'$rotate_left'(t(K3, V3, <, t(K2, V2, Balance, B, C), D), K1, V1, A, Tree) :- !,
    '$halves'(Balance, First, Second), Tree = t(K2, V2, -, t(K1, V1, First, A, B), t(K3, V3, Second, C, D)).
'$rotate_left'(t(K2, V2, >, B, C), K1, V1, A, Tree) :- !, Tree = t(K2, V2, -, t(K1, V1, -, A, B), C).
'$rotate_left'(t(K2, V2, -, B, C), K1, V1, A, t(K2, V2, <, t(K1, V1, >, A, B), C)).
'$halves'(-, -, -).
'$halves'(<, -, >).
'$halves'(>, <, -).

del_min_assoc(Tree, Key, Value, Rest) :- min_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, Rest).
del_max_assoc(Tree, Key, Value, Rest) :- max_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, Rest).
del_assoc(Key, Tree, Value, Rest) :- '$delete'(Tree, Key, Value, Found, _), Rest = Found.
'$delete'(t(K, V, Balance, Left, Right), Key, Value, Tree, HasShrunk) :-
    (   Key @< K -> '$delete'(Left, Key, Value, New, Shrank), '$shrunk'(Shrank, >, t(K, V, Balance, New, Right), Tree, HasShrunk)
    ;   Key @> K -> '$delete'(Right, Key, Value, New, Shrank), '$shrunk'(Shrank, <, t(K, V, Balance, Left, New), Tree, HasShrunk)
    ;   Left == t -> Value = V, Tree = Right, HasShrunk = yes
    ;   Right == t -> Value = V, Tree = Left, HasShrunk = yes
    ;   Value = V, min_assoc(Right, Next, _), '$delete'(Right, Next, Moved, New, Shrank),
        '$shrunk'(Shrank, <, t(Next, Moved, Balance, Left, New), Tree, HasShrunk)
    ).

min_assoc(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key-Value = K-V ; min_assoc(Left, Key, Value) ).
max_assoc(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key-Value = K-V ; max_assoc(Right, Key, Value) ).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted), ( pairs_keys(Sorted, Keys), is_ordset(Keys) -> true ; domain_error(unique_key_pairs, Pairs) ),
    ord_list_to_assoc(Sorted, Tree).
ord_list_to_assoc(Pairs, Tree) :-
    ( pairs_keys(Pairs, Keys), is_ordset(Keys) -> true ; domain_error(key_ordered_pairs, Pairs) ),
    length(Pairs, Length), '$build'(Length, Pairs, [], _, Found), Tree = Found.
'$build'(0, Rest, Rest, 0, t) :- !.
'$build'(Length, Pairs, Rest, Height, t(K, V, Balance, Left, Right)) :-
    Before is Length // 2, After is Length - Before - 1,
    '$build'(Before, Pairs, [K-V|Later], High, Left), '$build'(After, Later, Rest, Low, Right),
    Height is High + 1, ( High =:= Low -> Balance = (-) ; Balance = (<) ).

assoc_to_list(Tree, Pairs) :- '$assoc'(Tree), '$pairs'(Tree, Pairs, []).
'$pairs'(t, Rest, Rest).
'$pairs'(t(K, V, _, Left, Right), Pairs, Rest) :- '$pairs'(Left, Pairs, [K-V|Later]), '$pairs'(Right, Later, Rest).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Tree, Value) :- ( ground(Key) -> get_assoc(Key, Tree, Value) ; assoc_to_list(Tree, Pairs), member(Key-Value, Pairs) ).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).
map_assoc(_, t, t).
map_assoc(Goal, t(K, V, Balance, L, R), t(K, W, Balance, Left, Right)) :- map_assoc(Goal, L, Left), call(Goal, V, W), map_assoc(Goal, R, Right).
