% axiom irreflexive(R): never R(a, a).
%! monotone

infeasible(S) :- axiom(irreflexive, R), fact(S, row(R), (true, (A, B))), same(S, A, B).
