fof(twice, axiom, ![X]: f(f(X)) = X).
fof(still, conjecture, f(a) = a).
