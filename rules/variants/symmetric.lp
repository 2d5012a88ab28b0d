% axiom symmetric(R): R(a, b) exactly when R(b, a).
%! monotone

fact(S, row(R), (Truth, (B, A))) :- axiom(symmetric, R), fact(S, row(R), (Truth, (A, B))).
