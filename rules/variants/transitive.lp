% axiom transitive(R): R(a, b) and R(b, c) give R(a, c).
%! monotone

% related(S, R, A, B): R(A, B) is known, with B under any of its names. Each rule below then joins only two facts.
related(S, R, A, B') :- axiom(transitive, R), fact(S, row(R), (true, (A, B))), same(S, B, B').
fact(S, row(R), (true, (A, C))) :- related(S, R, A, B), fact(S, row(R), (true, (B, C))).

% The same law read backwards, so that what is known to be false outlives a dropped end of the chain.
gap(S, R, A', C) :- axiom(transitive, R), fact(S, row(R), (false, (A, C))), same(S, A, A').
fact(S, row(R), (false, (B, C))) :- gap(S, R, A, C), related(S, R, A, B).
fact(S, row(R), (false, (A, B))) :- gap(S, R, A, C), related(S, R, B, C).
