:- dynamic seen/1.
len([], 0).
len([_|T], N) :-
    len(T, M),
    (   M > 9
    ->  N = 9
    ;   N is M+1
    ).
greeting --> [hello], name.
