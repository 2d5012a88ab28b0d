% axiom commutative(f): f(a, b) = f(b, a).
%! monotone

fact(S, row(F), (V, (B, A))) :- axiom(commutative, F), fact(S, row(F), (V, (A, B))).
