item(tent;stove;rope). bag(1..2).
weight(tent,4). weight(stove,3). weight(rope,2). capacity(1,6). capacity(2,5).
{ pack(I,B) : bag(B) } 1 :- item(I).
%! { pack(I,B) : bag(B) } 1.
%! { pack(I,Bag) } 1 :- item(I).
:- capacity(B,C), #sum { W,I : pack(I,B), weight(I,W) } > C.
%1 :- capacity(B,C), #sum { W,I : pack(I,B) } > C.
%! :- capacity(B,C), #sum { W,I : pack(I,B), weight(I,W) } > Max.
%1 :- bag(B), #sum { W,I : pack(I,B), weight(I,W) } > Capacity.
left(I) :- item(I), not pack(I,_).
%! left(Item) :- not pack(Item,_).
heavy(I) :- weight(I,W), W > 3.
%1 heavy(I) :- item(I), W > 3.
