% axiom transitive(R): R(a, b) and R(b, c) give R(a, c).
%! monotone

fact(S, row(R), (true, (A, C))) :-
    axiom(transitive, R), fact(S, row(R), (true, (A, B))), same(S, B, B'), fact(S, row(R), (true, (B', C))).

% The same law read backwards, so that what is known to be false outlives a dropped end of the chain.
fact(S, row(R), (false, (B, C))) :-
    axiom(transitive, R), fact(S, row(R), (true, (A, B))), same(S, A, A'), fact(S, row(R), (false, (A', C))).
fact(S, row(R), (false, (A, B))) :-
    axiom(transitive, R), fact(S, row(R), (true, (B, C))), same(S, C, C'), fact(S, row(R), (false, (A, C'))).
