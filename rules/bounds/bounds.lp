% What a variant must derive, and what it may derive, on an execution of which the state has forgotten a part.
%
% A variant means its rules with nothing dropped. To search a finite automaton all the same, each of its rules is
% written out twice. The lower bound reads what must hold, and negates what may. The upper bound does the opposite.
% Only the lower bound rules executions out, and the upper bound reports violations, which a replay then judges.
%
%   leak(S) :- before(S, open, V), not before(S, lent, V).            becomes
%   leak(S) :- must_before(S, open, V), not may_before(S, lent, V).
%   may_leak(S) :- may_before(S, open, V), not must_before(S, lent, V).
%
% The upper bound has two more values. `_gone` stands for any dropped one, and `_hidden` for any that only a caller has.
% It derives may_add_fact, may_add_merges, may_retracts, may_split, may_split_truth, may_infeasible and may_violation.

% Variants see the steps and the actions that an execution has, and not those that only the search needs.
observed(S) :- step(S, _, _), not does(S, exit), not does(S, offer).
of_ghost(S, Action) :- does(S, Action), Action = (pass(ghost(_), _); write(ghost(_), _); release(_); save).
observed_does(S, Action) :- observed(S), does(S, Action), not of_ghost(S, Action).

% Nor do they see what the automaton keeps for itself.
bookkeeping(implies; below; _blurred).
bookkeeping(Kind) :- state(_, Kind, _), Kind = (lost(_, _); lost_above(_); _maybe(_, _); _disturbed(_, _)).

% starts_with(S, Kind, Values): known before the step. A return starts with the callee's summary too.
starts_with(S, Kind, Values) :- before(S, Kind, Values), not lent(S, Kind, Values).
starts_with(S, Kind, Values) :- returns(S, Summary), state(Summary, Kind, Values).

% The lower bound.
must_before(S, Kind, Values) :- starts_with(S, Kind, Values), not bookkeeping(Kind), not doubtful(S, Kind, Values).
must_fact(S, Kind, Values) :- fact(S, Kind, Values), not bookkeeping(Kind), not doubtful(S, Kind, Values).

% The upper bound has all of that, and what remnants.lp and blurring.lp add.
may_fact(S, Kind, Values) :- may_before(S, Kind, Values).
may_fact(S, Kind, Values) :- must_fact(S, Kind, Values).
may_fact(S, Kind, Values) :- may_add_fact(S, Kind, Values).

part(S, X) :- step(S, _, _), variable(X).
part(S, C) :- step(S, _, _), constant(C).
may_part(S, Values) :- part(S, Values).
may_part(S, (_gone; _hidden)) :- step(S, _, _).
may_part(S, Values) :- may_fact(S, _, Values).
may_part(S, Values) :- may_retracts(S, _, Values).
may_part(S, (A; B)) :- may_part(S, (A, B)).

may_same(S, A, B) :- same(S, A, B).
may_same(S, V, V) :- may_part(S, V).
may_same(S, (A, As), (B, Bs)) :- may_part(S, (A, As)), may_same(S, A, B), may_part(S, (B, Bs)), may_same(S, As, Bs).

may_infeasible(S) :- infeasible(S).

% A fact that may have been taken back is no longer certain.
retractable(S, Kind, Values) :- retracts(S, Kind, _), may_fact(S, Kind, Values).
may_ends(S, Kind, Ys) :- may_retracts(S, Kind, Xs), may_same(S, Xs, Ys), may_fact(S, Kind, Ys).
ends(S, Kind, Values) :- may_ends(S, Kind, Values).

violation(S, What) :- may_violation(S, What).

% No upper bound is known for a count of facts of which some are uncertain, so such a search proves nothing.
note(S, unbounded) :- unbounded(S).
