% axiom reflexive(R): R(a, a).
%! monotone

infeasible(S) :- axiom(reflexive, R), fact(S, row(R), (false, (A, B))), same(S, A, B).
