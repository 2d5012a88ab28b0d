% Congruence closure of everything that a step knows.
%
%   merges(S, A, B)    a direct reason for two values to be equal
%   same(S, A, B)      they are in one class

merges(S, A, B) :- fact(S, equal, (A, B)).
merges(S, B, A) :- merges(S, A, B).

% A function gives equal results on equal arguments.
merges(S, A, B) :- fact(S, row(F), (A, Xs)), same(S, Xs, Ys), fact(S, row(F), (B, Ys)), A < B.

same(S, V, V) :- part(S, V).
same(S, A, C) :- same(S, A, B), merges(S, B, C).
