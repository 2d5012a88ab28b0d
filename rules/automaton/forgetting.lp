% The next state. Each class is named after the least variable that holds it. A class with no name is dropped, and so
% is every fact that mentions it: this keeps the automaton finite. Facts of every kind and arity are treated alike.

overwritten(S, X) :- does(S, (write(X, _); clear(X))).

% An infeasible step has no next state, so no time is spent on one.
goes_on(S) :- step(S, _, _), not infeasible(S).

% holder(S, X, V): after the step, X holds the value V.
holder(S, X, V) :- goes_on(S), does(S, write(X, V)).
holder(S, X, X) :- goes_on(S), part(S, X), variable(X), not overwritten(S, X).
holder(S, C, C) :- goes_on(S), part(S, C), constant(C).

% holds(S, X, V): it holds a value of V's class.
holds(S, X, V) :- holder(S, X, W), same(S, W, V).

% name(S, V, Name): what the next state calls V's class.
outranked(S, X) :- holder(S, X, V), holds(S, Y, V), Y < X.
name(S, V, X) :- holds(S, X, V), not outranked(S, X).

% The next state records who shares a class.
after(S, equal, (X, Name)) :- outranked(S, X), holder(S, X, V), name(S, V, Name).

% carried(S, Kind, Values): goes on to the next state, if all its values have names. ends/3 takes a fact back.
carried(S, Kind, Values) :- goes_on(S), fact(S, Kind, Values), Kind != equal, not ends(S, Kind, Values).

% renamed(S, Values, Names): Values in the names of the next state.
to_rename(S, A, B) :- carried(S, _, (A, B)).
to_rename(S, A, B) :- to_rename(S, (A, B), _).
to_rename(S, A, B) :- to_rename(S, _, (A, B)).
renamed(S, V, Name) :- name(S, V, Name).

% A pair is renamed one side at a time. With both in one rule, clingo may try every two values.
left_renamed(S, A, B, M) :- to_rename(S, A, B), renamed(S, A, M).
renamed(S, (A, B), (M, N)) :- left_renamed(S, A, B, M), renamed(S, B, N).

after(S, Kind, Names) :- carried(S, Kind, Values), renamed(S, Values, Names).
