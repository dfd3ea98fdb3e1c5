vertex(a;b;c;d).
arc(a,b). arc(b,c). arc(c,d). arc(d,a). arc(b,d). arc(d,c). arc(c,a).
{ in(X,Y) : arc(X,Y) }.
%1 { in(X,Y) }.
%! { in(X,Y) : arc(X,Z) }.
:- vertex(X), not 1 { in(X,Y) } 1.
:- vertex(Y), not 1 { in(X,Y) } 1.
reached(Y) :- in(a,Y).
%! reached(Y) :- in(a,X).
reached(Y) :- reached(X), in(X,Y).
%! reached(Z) :- reached(X), in(X,Y).
:- vertex(V), not reached(V).
%! :- not reached(V).
%! :- vertex(V), not reached(U).
#show in/2.
#show skipped(X,Y) : arc(X,Y), not in(X,Y).
%1 #show skipped(X,Y) : not in(X,Y).
