fof(a, axiom, ![X, Y] : (p(X) => (q(X, Y) | ~r))).
cnf(b, negated_conjecture,
    ~p(c) | f(c) != c).
