% Which cells and field values keep a name in the next state, besides those that variables hold.
%
% A cell that is at most reach(R) pointers from a variable is called by its path, such as field("next", "x").
%
% Input
%   reach(R)        how long a path may be
%   ignores_data    the search does without the data fields
%
% Example. With x -> a -> b and only x in a variable, at reach 1 the state keeps a as field("next", "x"), and drops b.
% If the program has assumed P(key(x)), that key stays too, as field("key", "x").
% A key that was only read has no name, since nothing would be known of it.

is_cell(S, C) :- goes_on(S), fact(S, heap(cell), C), not is_null(S, C).
ignored(S, F) :- ignores_data, contents(S, F, _, _), not pointer(F).

% has(S, F, C, V) is contents/4 for the one value that stands for the cell. points(S, F, C, D) is that for a pointer.
has(S, F, C, V) :- contents(S, F, A, V), same(S, A, C), is_cell(S, C), not ignored(S, F).
points(S, F, C, D) :- has(S, F, C, V), same(S, V, D), is_cell(S, D).

% path(S, V, Length, Path): a way to write V.
path(S, C, 0, X) :- is_cell(S, C), holds(S, X, C), not outranked(S, X).
path(S, D, N + 1, field(F, Path)) :-
    path(S, C, N, Path), points(S, F, C, D), reach(Reach), N < Reach, not is_plain(S, D).

% To name a cell that may fold into a shape multiplies the states and seldom helps, so the search first does without.
is_plain(S, C) :- ignores_data, reach(1), may_fold(S, C).

% Data in a field is worth a name only if something else is known of it.
mentioned(S, Values) :- fact(S, differ, Values).
mentioned(S, Values) :- fact(S, row(_), Values).
mentioned(S, (A; B)) :- mentioned(S, (A, B)).
is_of_interest(S, V) :- mentioned(S, W), same(S, W, V).
is_of_interest(S, V) :- has(S, F, C, V), same(S, V, W), has(S, G, D, W), (F, C) != (G, D).
path(S, W, N + 1, field(F, Path)) :-
    path(S, C, N, Path), has(S, F, C, V), not pointer(F), is_of_interest(S, V), same(S, V, W).

% The name is the shortest path.
longer(S, V, N, Path) :- path(S, V, N, Path), path(S, V, M, Other), (M, Other) < (N, Path).
name(S, W, Path) :- path(S, V, N, Path), not longer(S, V, N, Path), not holds(S, _, V), same(S, V, W).
in_a_field(S, V) :- path(S, V, _, _).

% That two cells differ goes without saying, once one of them is known not to be nil.
is_there(S, V) :- fact(S, differ, (A, Nil)), is_null(S, Nil), same(S, A, V).
is_location(S, V) :- is_cell(S, C), same(S, C, V).
ends(S, differ, (A, B; B, A)) :- fact(S, differ, (A, B)), is_there(S, A), is_location(S, B).
