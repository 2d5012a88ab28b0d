% axiom idempotent(f): f(a, a) = a for two arguments, and f(f(a)) = f(a) for one.
%! monotone

merges(S, V, A) :- axiom(idempotent, F), fact(S, row(F), (V, (A, B))), same(S, A, B).
fact(S, row(F), (V, V)) :- axiom(idempotent, F), arity(F, 1), fact(S, row(F), (V, _)).
