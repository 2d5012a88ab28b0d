% How the state keeps a fact that may hold, or whose values it no longer names.
%
% Such a remnant has the kind _maybe(Kind, Shape). The shape says of each value whether it is kept, gone or hidden, and
% only the kept ones are stored. After `link` on (x, y) and then `havoc y`, the state has _maybe(link, (kept, _gone))
% on (x, ()), and the upper bound reads `link` on (x, _gone).
%
% Input
%   watched(Kind)  still_watched(Kind)    some rule reads this kind, of the old state or of the next

old_kind(Kind) :- state(_, (Kind; _maybe(Kind, _); _disturbed(Kind, _)), _), not bookkeeping(Kind).
new_kind(Kind) :- may_fact(_, Kind, _).

% Reading. restored(S, Shape, Stored, Values): Stored has that shape, and stands for Values.
stored(S, Shape, Stored) :- starts_with(S, _maybe(_, Shape), Stored).
stored(S, Left, A; S, Right, B) :- stored(S, (Left, Right), (A, B)).
restored(S, kept, V, V) :- stored(S, kept, V).
restored(S, Vague, (), Vague) :- stored(S, Vague, ()), Vague = (_gone; _hidden).
restored(S, (Left, Right), (A, B), (X, Y)) :-
    stored(S, (Left, Right), (A, B)), restored(S, Left, A, X), restored(S, Right, B, Y).

recalled(S, Kind, Values) :- starts_with(S, Kind, Values), not bookkeeping(Kind).
recalled(S, Kind, Values) :- starts_with(S, _maybe(Kind, Shape), Stored), restored(S, Shape, Stored, Values).
may_before(S, Kind, Values) :- recalled(S, Kind, Values).

% vague(Values): they mention a value that stands for many.
vague(_gone; _hidden).
vague((A, B)) :- restored(_, _, _, (A, B)), vague((A; B)).

% Writing. Each step makes the remnants anew, from all that may hold and is not certain.
ends(S, Kind, Values) :- fact(S, Kind, Values), Kind = (_maybe(_, _); _disturbed(_, _)).
outlives(S, Kind, Values) :- may_fact(S, Kind, Values), still_watched(Kind), not retracted(S, Kind, Values).

% faded(S, Values, Shape, Stored): how the next state stores Values.
to_fade(S, Values) :- outlives(S, _, Values).
to_fade(S, (A; B)) :- to_fade(S, (A, B)).
is_pair(S, (A, B)) :- to_fade(S, (A, B)).

is_kept(S, V) :- to_fade(S, V), name(S, V, _), not blurred_value(S, V).
is_hidden(S, _hidden) :- step(S, _, _), not blurred(S).
is_hidden(S, V) :- to_fade(S, V), does(S, call(_)), V != _gone, not is_pair(S, V), not is_kept(S, V), not blurred(S).

faded(S, V, kept, Name) :- is_kept(S, V), name(S, V, Name).
faded(S, V, _hidden, ()) :- is_hidden(S, V).
faded(S, V, _gone, ()) :- to_fade(S, V), not is_pair(S, V), not is_kept(S, V), not is_hidden(S, V).
faded(S, (A, B), (Left, Right), (X, Y)) :- is_pair(S, (A, B)), faded(S, A, Left, X), faded(S, B, Right, Y).

certain(S, Kind, Values) :- carried(S, Kind, Values), renamed(S, Values, _), not blurred(S).
certain(S, Kind, Values) :-
    outlives(S, Kind, Values), faded(S, Values, _, Names), carried(S, Kind, Other), renamed(S, Other, Names),
    all_kept(S, Values).
all_kept(S, V) :- is_kept(S, V).
all_kept(S, (A, B)) :- is_pair(S, (A, B)), all_kept(S, A), all_kept(S, B).

after(S, _maybe(Kind, Shape), Stored) :-
    outlives(S, Kind, Values), faded(S, Values, Shape, Stored), not certain(S, Kind, Values),
    not for_this_frame(S, Values).
