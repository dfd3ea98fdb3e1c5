% Seat the guests so that no rivals share a table,
% and as few friends as possible are parted.
% models --no-optimize: 12 models

#const seats = 3.

guest(ada;ben;cleo;dev;eve;finn).
table(1..2).
rivals(ada, ben).
friends(ada, cleo). friends(ben, cleo). friends(dev, eve).

{ at(G, T) : table(T) } = 1 :- guest(G).

:- table(T), #count { G : at(G, T) } > seats.
:- rivals(A, B), at(A, T), at(B, T).

:~ friends(A, B), at(A, T), not at(B, T). [1, A, B]

#show at/2.
