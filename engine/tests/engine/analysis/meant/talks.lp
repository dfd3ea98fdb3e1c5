talk(t1;t2;t3). room(hall;lab). slot(1..2). person(ann;bob).
speaker(t1,ann). speaker(t2,ann). speaker(t3,bob).
seats(hall,90). seats(lab,20). crowd(t1,50). crowd(t2,10).
1 { at(T,R,S) : room(R), slot(S) } 1 :- talk(T).
:- at(T,R,S), at(U,R,S), T != U.
%1 :- at(T,R,S), at(U,R,S), T != V.
:- at(T,R,_), crowd(T,N), seats(R,M), N > M.
:- at(T1,_,S), at(T2,_,S), speaker(T1,P), speaker(T2,P), T1 != T2.
%! :- at(T1,_,S), at(T2,_,S), speaker(T1,P), speaker(T2,P), T1 != T3.
%! :- at(T1,_,S), at(T2,_,S), speaker(T1,P), speaker(T2,P), T != T2.
%1 :- at(A,_,S), at(B,_,S), speaker(A,P), speaker(B,P), A != C.
load(R,N) :- room(R), N = #count { T : at(T,R,_) }.
%! load(R,N) :- N = #count { T : at(T,R,_) }.
offered(K) :- K = #sum { M,T : at(T,R,S), seats(R,M) }.
%! offered(K) :- K = #sum { N,T : at(T,R,S), seats(R,M) }.
