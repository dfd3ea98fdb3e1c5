#const days = 3.
nurse(ann;bob;cem).
day(1..days).
%! day(1..Days).
shift(early;late).
leave(ann,2).
1 { works(N,D,S) : nurse(N) } 1 :- day(D), shift(S).
%+ 1 { works(N,D,S) : nurse(N) } 1 :- day(D).
%+ 1 { works(N,D,S) : nurse(N) } 1 :- shift(S).
%! 1 { works(N,D,S) } 1 :- day(D), shift(S).
%! 1 { works(N,Day,S) : nurse(N) } 1 :- day(D), shift(S).
:- works(N,D,S1), works(N,D,S2), S1 != S2.
:- works(N,D,_), leave(N,D).
:- works(N,D,late), works(N,D+1,early).
load(N,K) :- nurse(N), K = #count { D,S : works(N,D,S) }.
%! load(N,K) :- K = #count { D,S : works(N,D,S) }.
%! load(N,L) :- nurse(N), K = #count { D,S : works(N,D,S) }.
%! load(N,K) :- nurse(N), K = #count { D,T : works(N,D,S) }.
off(N,D) :- nurse(N), day(D), not works(N,D,_).
%! off(N,D) :- nurse(N), not works(N,D,_).
%! off(N,D) :- day(D), not works(N,D,_).
%! off(N,D) :- nurse(N), day(D), not works(N,D,Shift).
:- nurse(N), #count { D : day(D), not off(N,D) } > 2.
%! :- nurse(N), #count { D : not off(N,D) } > 2.
