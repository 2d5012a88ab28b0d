% A variant takes a fact back from its classes, whichever members of them it names.
%
%   retracts(S, Kind, Values)     what a variant writes as ends/3
%   retracted(S, Kind, Values)    that, in the names that the fact has

retractable(S, Kind, Values) :- retracts(S, Kind, _), fact(S, Kind, Values).

lined_up(S, Xs, Ys) :- retracts(S, Kind, Xs), retractable(S, Kind, Ys).
lined_up(S, A, B; S, As, Bs) :- lined_up(S, (A, As), (B, Bs)).
agree(S, A, B) :- lined_up(S, A, B), same(S, A, B).
agree(S, (A, As), (B, Bs)) :- lined_up(S, (A, As), (B, Bs)), agree(S, A, B), agree(S, As, Bs).

retracted(S, Kind, Ys) :- retracts(S, Kind, Xs), agree(S, Xs, Ys), retractable(S, Kind, Ys).
ends(S, Kind, Values) :- retracted(S, Kind, Values).
