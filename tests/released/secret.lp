% A variant of format 1. Its helpers have names that the shipped rules may come to use.
split(S, V, F) :- does(S, compute(V, F, _)).
fact(S, secret, V) :- split(S, V, "alloc").
instance(S, V) :- fact(S, secret, W), same(S, W, V), part(S, V).
violation(S, shown) :- does(S, compute(_, "old", V)), instance(S, V).
