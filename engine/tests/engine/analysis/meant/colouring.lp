node(1..4). edge(1,2). edge(2,3). edge(3,4). edge(4,1).
colour(red;green;blue).
1 { paint(N,C) : colour(C) } 1 :- node(N).
%! paint(N,C) :- node(N).
%! paint(N,Colour) :- node(N).
%! 1 { paint(N,C) } 1 :- node(N).
%! 1 { paint(N,C) : colour(C) } 1.
%! { paint(Node,C) : colour(C) } = 1.
%! 1 { paint(V,C) : colour(C) } 1 :- node(N).
%! 1 { paint(N,K) : colour(C) } 1 :- node(N).
%! paint(X,red) ; paint(X,green) ; paint(Y,blue) :- node(X).
%! paint(X,red) ; paint(X,green) ; paint(X,blue).
%! 1 { paint(X,red) ; paint(X,green) ; paint(X,blue) } 1.
%! 1 { paint(X,red) ; paint(Y,green) ; paint(X,blue) } 1 :- node(X).
%! paint(N,C) : colour(C).
%! 1 { paint(N,C) : colour(C) } 1 :- node(n).
:- edge(X,Y), paint(X,C), paint(Y,C).
used(C) :- paint(_,C).
%1 used(C) :- paint(_,K).
spare(C) :- colour(C), not paint(_,C).
%! spare(C) :- colour(C), not paint(N,C).
%! spare(C) :- not paint(_,C).
