#const n = 1500.
#show done/0.
node(0..n-1).
edge(X, (X + 1) \ n) :- node(X).
edge(X, (X * 7 + 3) \ n) :- node(X).
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
done :- path(0, 0).
