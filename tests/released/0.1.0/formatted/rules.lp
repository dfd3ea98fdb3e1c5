#const n = 2.
d(1..n;7).
1{ p(X) : d(X) }2 :- not a, #count{ Y : d(Y) } >= 1.
:~ p(X). [X@1, X]
%* block *%
#show p/1.
