% When no data model can run an execution. Coherence does not depend on this file.
%
% Input
%   distinct(C)    C differs from every other distinct constant: numerals, and Boogie's unique constants

% differ on (A, B) is the paper's d.
fact(S, differ, (A, B; B, A)) :- does(S, differ(A, B)).

% A relation is a function into two distinct constants.
fact(S, row(R), (Truth, Arguments)) :- does(S, test(R, Arguments, Truth)).
constant(true; false).
distinct(true; false).

infeasible(S) :- fact(S, differ, (A, B)), same(S, A, B).
infeasible(S) :- distinct(A), same(S, A, B), distinct(B), A < B.

% That two of those differ goes without saying.
is_distinct(S, V) :- distinct(C), same(S, C, V).
ends(S, differ, (A, B)) :- is_distinct(S, A), fact(S, differ, (A, B)), is_distinct(S, B).

note(S, infeasible) :- infeasible(S).
