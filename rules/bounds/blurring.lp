% When the state may have missed an equality. From then on it is blurred: any two values may be the same.
%
% After `x := f(a); havoc x; y := f(a)`, y is a dropped term, and the state has lost what it knew of that term.
% The marks of dropped terms are those of coherence.lp and superterms.lp.
%
% Input
%   always_blurred    the rules in force may find equalities that no mark foretells
%   lawful(R)         a law speaks of this relation

was_blurred(S) :- starts_with(S, _blurred, ()).
was_blurred(S) :- step(S, _, _), always_blurred.
blurred(S) :- was_blurred(S).
after(S, _blurred, ()) :- blurred(S).

% A dropped term is computed again.
blurred(S) :- fact(S, row(F), (_, Xs)), same(S, Xs, Ys), starts_with(S, lost(F, _), Ys).

% Two classes merge that both have superterms, and one of those is dropped.
has_superterm(S, C) :- below(S, C, _).
has_superterm(S, C) :- exposed(S, C).
blurred(S) :- exposed(S, A), same(S, A, B), A != B, has_superterm(S, B), not does(S, return(_)).
operand(S, V, Arguments) :- may_add_fact(S, row(F), (V, Arguments)), fact(S, row(F), (V, Arguments)).

% A variant may make an equality or a row that is not certain. One made during a call step does not reach the caller.
equates(S, A, B) :- may_add_merges(S, A, B).
equates(S, A, B) :- may_add_fact(S, equal, (A, B)).
equates(S, A, B) :- may_split(S, A, B), not apart(S, A, B).
blurred(S) :- equates(S, A, B), not same(S, A, B).
blurred(S) :- equates(S, _, _), does(S, (call(_); return(_))).
blurred(S) :- may_add_fact(S, row(F), (V, Xs)), V != true, V != false, not fact(S, row(F), (V, Xs)).
blurred(S) :- may_ends(S, row(_), _).
may_add_fact(S, row(R), ((true; false), Xs)) :- may_split_truth(S, R, Xs), not tested(S, R, Xs).

% Laws go on drawing conclusions about dropped values, which matters if a variant reads the relation.
was_blurred(S) :- lawful(R), starts_with(S, _maybe(row(R), _), _).

% What it means to be blurred. Truth values and the filler () are still themselves.
not_data(true; false; ()).
is_list(S, (A, B)) :- may_part(S, (A, B)).
blurred_value(S, V) :- blurred(S), may_part(S, V), not is_list(S, V), not not_data(V).
may_same(S, A, B) :- blurred_value(S, A), blurred_value(S, B).
may_infeasible(S) :- blurred(S).

% An old fact may then be about any old values.
any_of_its_shape(S, Kind, Values) :- was_blurred(S), recalled(S, Kind, Values), watched(Kind).
may_before(S, Kind, Others) :- any_of_its_shape(S, Kind, Values), like(S, Values, Others).

mentions(S, Values) :- starts_with(S, _, Values).
mentions(S, Values) :- recalled(S, _, Values).
mentions(S, Values) :- any_of_its_shape(S, _, Values).
mentions(S, (A; B)) :- mentions(S, (A, B)).
old_list(S, (A, B)) :- mentions(S, (A, B)).
old_value(S, V) :- mentions(S, V), not old_list(S, V), not not_data(V).
old_value(S, X) :- step(S, _, _), variable(X).
old_value(S, C) :- step(S, _, _), constant(C), not not_data(C).
old_value(S, (_gone; _hidden)) :- step(S, _, _).

to_vary(S, Values) :- any_of_its_shape(S, _, Values).
to_vary(S, (A; B)) :- to_vary(S, (A, B)).
like(S, V, V) :- to_vary(S, V), not_data(V).
like(S, V, W) :- to_vary(S, V), old_value(S, V), old_value(S, W).
like(S, (A, B), (X, Y)) :- to_vary(S, (A, B)), like(S, A, X), like(S, B, Y).
