% Finds a finite data model in which some formulas are true: those of one execution, and every instance of every law.
%
% Input. Formulas are written as in instances.lp.
%   size(Sort, Least, Most)    how many elements the sort has
%   required(Formula)          it must be true
%   unknown(V, Sort)           a value of the execution, or a constant. Its sort may be `any`
%   result(F, Sort)            the sort of F's results

element(Sort, of(Sort, 1..Least)) :- size(Sort, Least, _).
{ element(Sort, of(Sort, N + 1)) } :- element(Sort, of(Sort, N)), size(Sort, _, Most), N < Most.

formula(F) :- required(F).
formula((F; G)) :- formula((or(F, G); and(F, G))).
occurs((A; B)) :- formula((equal(A, B); differ(A, B))).
occurs(Arguments) :- formula(test(_, Arguments, _)).
occurs((A; B)) :- occurs((A, B)).
occurs(Arguments) :- occurs(apply(_, Arguments)).

% Choose an element for each unknown, and an entry wherever a formula looks into a table.
{ chosen(V, E) : element(Sort, E); chosen(V, E) : element(_, E), Sort = any } = 1 :- unknown(V, Sort).
{ table(F, Es, E) : element(Sort, E) } = 1 :- occurs(apply(F, Arguments)), denotes(Arguments, Es), result(F, Sort).
{ table(R, Es, true); table(R, Es, false) } = 1 :- formula(test(R, Arguments, _)), denotes(Arguments, Es).

% denotes(Values, Elements)
denotes(V, E) :- chosen(V, E).
denotes(E, E) :- element(_, E).
denotes((), ()).
denotes((A, B), (X, Y)) :- occurs((A, B)), denotes(A, X), denotes(B, Y).
denotes(apply(F, Arguments), E) :- occurs(apply(F, Arguments)), denotes(Arguments, Es), table(F, Es, E).

is_true(equal(A, B)) :- formula(equal(A, B)), denotes(A, E), denotes(B, E).
is_true(differ(A, B)) :- formula(differ(A, B)), denotes(A, E), not denotes(B, E).
is_true(test(R, Arguments, Truth)) :- formula(test(R, Arguments, Truth)), denotes(Arguments, Es), table(R, Es, Truth).
is_true(or(F, G)) :- formula(or(F, G)), is_true((F; G)).
is_true(and(F, G)) :- formula(and(F, G)), is_true(F), is_true(G).

:- required(F), not is_true(F).

#show element/2.
#show table/3.
#show chosen/2.
