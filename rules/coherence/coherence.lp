% Coherence: a term that an execution needs again must still be held. Each letter here is a single one.
%
%   needs(S, Why, C)      the letter needs the class C, for memoizing or for an early assume
%   incoherent(S, Why)    it needs a term that is not held
%
% Example. After `y := f(x); havoc y`, the state has a mark on x, which says that f(x) was computed and is not held.
% A later `z := f(x)` meets that mark, and is incoherent for memoizing.
% A later `assume(x = w)` is incoherent too, since it comes after a term above x was dropped.

% class(S, X, C): before the step, X was in the class named C.
class(S, X, C) :- before(S, equal, (X, C)).
class(S, X, X) :- part(S, X), not before(S, equal, (X, _)).

% Only constants and the running procedure's variables hold a term. A frozen copy does not.
in_variable(S, C) :- class(S, X, C), variable(X).
in_variable(S, C) :- class(S, X, C), constant(X).
held(S, C) :- in_variable(S, C).

missing(S, Why, C) :- needs(S, Why, C), not held(S, C).
incoherent(S, Why) :- missing(S, Why, _).

% loss(S, How): a call only hides the caller's terms, until it returns. Any other step drops terms for good.
loss(S, hidden) :- does(S, call(_)).
loss(S, dropped) :- step(S, _, _), not does(S, call(_)).

% lost(F, How) on Arguments: F(Arguments) was computed, and the state has no name for it. This is where the paper's E
% is true and its P undefined.
carried(S, lost(F, How), Arguments) :- fact(S, row(F), (V, Arguments)), not name(S, V, _), loss(S, How).
arguments(S, List) :- before(S, lost(_, _), List).

% Marks of hidden terms are about the callers, who know better: they stay out of the summary.
stays_with_frame(lost(F, hidden)) :- state(_, lost(F, hidden), _).
ends(S, Kind, Values) :- does(S, exit), before(S, Kind, Values), stays_with_frame(Kind).

% Memoizing: a term that is computed again must be held.
needs(S, memoizing, C) :- does(S, compute(_, F, Arguments)), same(S, Arguments, Old), before(S, row(F), (C, Old)).
incoherent(S, memoizing) :- does(S, compute(_, F, Arguments)), same(S, Arguments, Old), before(S, lost(F, _), Old).

% Early assumes: when two terms are assumed equal, all their superterms must be held.
needs(S, early_assume, C) :- does(S, equal(A, B)), class(S, (A; B), C).
needs(S, early_assume, C) :- needs(S, early_assume, A), below(S, A, C).
incoherent(S, early_assume) :- needs(S, early_assume, C), exposed(S, C).

note(S, incoherent(Why)) :- incoherent(S, Why).
note(S, missing(C)) :- missing(S, _, C).
