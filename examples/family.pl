% Prolog, with a classic mistake.
% check: infinite-sld
% query: 3 answers, with bob, cleo, dan

parent(ann, bob).
parent(bob, cleo).
parent(bob, dan).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

% This one gives the same answers, and then loops. A quick fix mends it.
descendant(X, Y) :- parent(Y, X).
descendant(X, Y) :- descendant(Z, Y), parent(Z, X).

?- ancestor(ann, Who).
