% Remembers a dropped term that is at most depth(D) applications away from the variables, under a name such as
% term("next", "x"). It stands in for many ghost choices at once, and only adds true facts to the state.
%
% Example. After `y := f(x); assume(y != z); havoc y`, no variable holds f(x), so the disequality would be lost.
% At depth 1 the class is named term("f", "x"), and the state keeps the row f(x) and that it differs from z.
% A later `w := f(x)` then finds that row, and so knows that w != z.

% size(S, Values, N): Values can be written with N applications over held classes.
size(S, V, 0) :- holds(S, _, V).
size(S, (A, As), M + N) :- arguments(S, (A, As)), size(S, A, M), size(S, As, N), depth(D), M + N < D.
size(S, V, N) :- way(S, V, (N, _, _)).
way(S, V, (N + 1, F, Arguments)) :-
    size(S, Arguments, N), depth(D), N < D, fact(S, row(F), (Result, Arguments)),
    not holds(S, _, Result), same(S, Result, V).

% definition(S, V, F, Arguments): the shortest way to write V.
beaten(S, V, Way) :- way(S, V, Way), way(S, V, Better), Better < Way.
definition(S, V, F, Arguments) :- way(S, V, (N, F, Arguments)), not beaten(S, V, (N, F, Arguments)).

spelling(S, V, X) :- holds(S, X, V), not outranked(S, X).
spelling(S, (A, As), (T, Ts)) :- part(S, (A, As)), spelling(S, A, T), spelling(S, As, Ts).
spelling(S, V, term(F, Ts)) :- definition(S, V, F, Arguments), spelling(S, Arguments, Ts).

% A term's own definition says nothing. It is worth a name only when some other fact involves it.
defines(S, row(F), (V, Arguments)) :- definition(S, V, F, Chosen), same(S, Chosen, Arguments).
involved(S, Values) :- fact(S, Kind, Values), Kind != equal, spelling(S, Values, _), not defines(S, Kind, Values).
involved(S, (A; B)) :- involved(S, (A, B)).
involved(S, W) :- involved(S, V), same(S, V, W).
involved(S, Arguments) :- involved(S, V), definition(S, V, _, Arguments).

name(S, V, term(F, Ts)) :- involved(S, V), spelling(S, V, term(F, Ts)), not forgets_nearby(S), not in_a_field(S, V).
