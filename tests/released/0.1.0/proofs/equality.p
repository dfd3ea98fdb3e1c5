fof(some, axiom, ?[X]: (man(X) & X = "socrates")).
fof(die, axiom, ![X]: (man(X) <=> (mortal(X) <=> born(X)))).
cnf(born, axiom, born(X)).
fof(goal, conjecture, mortal("socrates") & "socrates" != "plato").
