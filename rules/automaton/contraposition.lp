% Congruence read backwards: results that differ come from arguments that differ. From f(a) != f(b) it keeps a != b,
% which outlives the two results. The search from a failure back to the start needs this.

% unlike(S, Xs, Ys): the two lists differ somewhere.
unlike(S, Xs, Ys) :-
    fact(S, differ, (A, B)), same(S, A, A'), fact(S, row(F), (A', Xs)), same(S, B, B'), fact(S, row(F), (B', Ys)).

% Where they agree in one part, they differ in the other.
unlike(S, As, Bs) :- unlike(S, (A, As), (B, Bs)), same(S, A, B).
unlike(S, A, B) :- unlike(S, (A, As), (B, Bs)), same(S, As, Bs).

has_parts(S, (A, As)) :- arguments(S, (A, As)).
fact(S, differ, (A, B)) :- unlike(S, A, B), not has_parts(S, A).
