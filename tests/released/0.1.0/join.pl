join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
