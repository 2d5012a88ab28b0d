% Instances of laws. Each law adds rules that derive instance(S, Formula) from the rows that match it.
%
% A formula is equal(A, B), differ(A, B), test(R, Arguments, Truth), or(F, G) or and(F, G). Its values may be terms that
% the program never computed, written apply(F, Arguments). For the law dec(enc(x)) = x and the row y = enc(a), the
% instance is equal(apply("dec", "y"), "a").
%
% Input
%   generations(G)    how hard to try. Only terms with fewer than G made-up applications are matched. From 2 on, an
%                     instance that does not propagate asks for a split.
%   exhaustive        laws are also tried on all values, whether or not they match
%   sort(Name, Sort)  in a program of several sorts: that of a variable, a constant, or the result of a function
#defined exhaustive/0.  #defined sort/2.

% given(S, Values): the execution has them.
given(S, Values) :- before(S, _, Values).
given(S, Values) :- returns(S, Summary), state(Summary, _, Values).
given(S, (V; Arguments)) :- does(S, (compute(V, _, Arguments); invoke(_, Arguments, V))).
given(S, (A; B)) :- does(S, (equal(A, B); differ(A, B))).
given(S, Values) :- does(S, (test(_, Values, _); write(_, Values))).
given(S, C) :- step(S, _, _), constant(C).
given(S, anything) :- exhaustive, does(S, start).
given(S, (A; B)) :- given(S, (A, B)).

% within(S, Values, N): they have at most N made-up applications, one inside the other.
within(S, Values, 0..G - 1) :- given(S, Values), generations(G).
within(S, (A, B), N) :- same(S, (A, B), (A, B)), within(S, A, N), within(S, B, N).
within(S, apply(F, Xs), N + 1) :- occurs(S, apply(F, Xs)), within(S, Xs, N), generations(G), N + 1 < G.

% matches(S, F, Arguments, Result): a row that a law may be matched against.
matches(S, F, Xs, V) :- fact(S, row(F), (V, Xs)), within(S, (V, Xs), _).

% any_value(S, V): for a variable that no row decides.
given_list(S, (A, B)) :- given(S, (A, B)).
any_value(S, V) :- given(S, V), not given_list(S, V), V != true, V != false, V != ().
any_value(S, apply(F, Xs)) :- exhaustive, within(S, apply(F, Xs), G - 2), generations(G).

% has_sort(S, V, Sort): the same, where a value of another sort would make the law say too much.
sorted(S, V, Sort) :- any_value(S, V), sort(V, Sort).
sorted(S, V, Sort) :- does(S, write(X, V)), sort(X, Sort).
sorted(S, V, Sort) :- fact(S, row(F), (V, _)), sort(F, Sort).
has_sort(S, V, Sort) :- any_value(S, V), same(S, V, W), sorted(S, W, Sort).

% Every term of an instance gets a row, so that congruence closure knows it.
formula(S, F) :- instance(S, F).
formula(S, (F; G)) :- formula(S, (or(F, G); and(F, G))).
occurs(S, (A; B)) :- formula(S, (equal(A, B); differ(A, B))).
occurs(S, Arguments) :- formula(S, test(_, Arguments, _)).
occurs(S, (A; B)) :- occurs(S, (A, B)).
occurs(S, Arguments) :- occurs(S, apply(_, Arguments)).
fact(S, row(F), (apply(F, Arguments), Arguments)) :- occurs(S, apply(F, Arguments)).
fact(S, equal, (V, V)) :- occurs(S, V).

% is_known(S, Formula, Truth): what the step knows already decides it.
opposite(true, false; false, true).
compares(S, equal(A, B), A, B, true) :- formula(S, equal(A, B)).
compares(S, differ(A, B), A, B, false) :- formula(S, differ(A, B)).
is_known(S, F, Truth) :- compares(S, F, A, B, Truth), same(S, A, B).
is_known(S, F, Other) :-
    compares(S, F, A, B, Truth), opposite(Truth, Other), same(S, A, X), fact(S, differ, (X, Y)), same(S, Y, B).
is_known(S, F, Other) :-
    compares(S, F, A, B, Truth), opposite(Truth, Other), same(S, A, X), distinct(X), same(S, B, Y), distinct(Y), X != Y.

has_truth(S, R, Xs, Truth) :- formula(S, test(R, Xs, _)), listed(S, Xs, Ys), fact(S, row(R), (Truth, Ys)).
is_known(S, test(R, Xs, Truth), true) :- formula(S, test(R, Xs, Truth)), has_truth(S, R, Xs, Truth).
is_known(S, test(R, Xs, Truth), false) :-
    formula(S, test(R, Xs, Truth)), has_truth(S, R, Xs, Other), opposite(Truth, Other).

% listed(S, Xs, Ys): the two lists are the same, although no row may have Xs.
listed(S, A, B) :- occurs(S, A), same(S, A, B).
listed(S, (A, As), (B, Bs)) :- occurs(S, (A, As)), same(S, A, B), same(S, (B, Bs), (B, Bs)), listed(S, As, Bs).

is_known(S, or(F, G), true) :- formula(S, or(F, G)), is_known(S, (F; G), true).
is_known(S, or(F, G), false) :- formula(S, or(F, G)), is_known(S, F, false), is_known(S, G, false).
is_known(S, and(F, G), true) :- formula(S, and(F, G)), is_known(S, F, true), is_known(S, G, true).
is_known(S, and(F, G), false) :- formula(S, and(F, G)), is_known(S, (F; G), false).

% obeys(S, Formula): it is true. Of two alternatives, one must be if the other is not.
obeys(S, F) :- instance(S, F).
obeys(S, (F; G)) :- obeys(S, and(F, G)).
obeys(S, G) :- obeys(S, (or(F, G); or(G, F))), is_known(S, F, false).

fact(S, equal, (A, B)) :- obeys(S, equal(A, B)).
fact(S, differ, (A, B; B, A)) :- obeys(S, differ(A, B)).
fact(S, row(R), (Truth, Arguments)) :- obeys(S, test(R, Arguments, Truth)).

% What is still open after that is split.
undecided(S, F) :- obeys(S, F), generations(G), G >= 2, not is_known(S, F, _).
undecided(S, F) :- undecided(S, (or(F, _); or(_, F); and(F, _); and(_, F))), not is_known(S, F, _).
split(S, A, B) :- undecided(S, (equal(A, B); differ(A, B))).
split_truth(S, R, Arguments) :- undecided(S, test(R, Arguments, _)).
