parent(ida, max). parent(ida, noa). parent(max, uma).
forebear(A, B) :- parent(A, B).
forebear(A, B) :- parent(A, C), forebear(C, B).  % to any depth
same(A, A).
size([], 0).
size([_|T], N) :- size(T, M), /* one more */ N is M + 1.
mixed(a). mixed(A) :- member(A, [b, c]). mixed(d).
shelf(box(1), nails). shelf(box(2), [tacks]). shelf(bag, twine).
