% The superterms of a class, for early assumes.
%
%   below(S, A, C)    before the step, the class A is an argument of the class C
%   exposed(S, C)     C is an argument of a term that the state has no name for
%
% The paper reads both off the rows. But a row goes when any argument is dropped, and h(a, c) stays a superterm of a
% after c is gone. So they are facts of their own.

operand(S, V, Arguments) :- does(S, compute(V, _, Arguments)).
operand(S, V, (A; As)) :- operand(S, V, (A, As)).
list(S, (A, As)) :- operand(S, _, (A, As)).

fact(S, below, (A, V)) :- operand(S, V, A), not list(S, A).
carried(S, lost_above(How), A) :- fact(S, below, (A, V)), not name(S, V, _), loss(S, How).
stays_with_frame(lost_above(hidden)).

below(S, A, C) :- before(S, below, (A, C)).
exposed(S, C) :- before(S, lost_above(_), C).
