% The bounds across calls. A callee has remnants of its callers' facts, and says if it may have changed any.
%
% If main has `open` on h and calls p(), then p starts with `open` on _hidden. Should a rule in p close all that is
% open, p's summary has _disturbed(closed, _hidden), and after the return `closed` may hold of any value.

% Remnants about hidden values stay out of the summary, since the callers know better.
mentions_hidden(S, V) :- is_hidden(S, V).
mentions_hidden(S, (A, B)) :- is_pair(S, (A, B)), mentions_hidden(S, (A; B)).
for_this_frame(S, Values) :- does(S, exit), mentions_hidden(S, Values).

% The caller keeps its own remnants of that sort.
saved_shape(Shape) :- state(_, _maybe(_, Shape), _).
saved_shape((Left; Right)) :- saved_shape((Left, Right)).
about_callers(_hidden).
about_callers((Left, Right)) :- saved_shape((Left, Right)), about_callers((Left; Right)).
stays_with_frame(_maybe(Kind, Shape)) :- state(_, _maybe(Kind, Shape), _), about_callers(Shape).

% A callee gets only what its arguments and the constants hold, as lending.lp expects.
forgets_nearby(S) :- does(S, call(_)).

% disturbs(S, Kind, Values): the step may add or take back a fact that a caller has no other way to hear of.
changes(S, Kind, Values) :- may_add_fact(S, Kind, Values).
changes(S, Kind, Values) :- may_ends(S, Kind, Values).
to_fade(S, Values) :- changes(S, _, Values).
disturbs(S, Kind, Values) :- changes(S, Kind, Values), mentions_hidden(S, Values).
disturbs(S, Kind, Values) :- changes(S, Kind, Values), blurred(S).
after(S, _disturbed(Kind, Shape), ()) :- disturbs(S, Kind, Values), faded(S, Values, Shape, _).
after(S, _disturbed(Kind, Shape), ()) :- before(S, _disturbed(Kind, Shape), ()), not does(S, call(_)).

% On return, no fact of such a kind is certain, and any may hold.
reported(S, Kind, Shape) :- returns(S, Summary), state(Summary, _disturbed(Kind, Shape), ()).
after(S, _disturbed(Kind, Shape), ()) :- reported(S, Kind, Shape).
doubtful(S, Kind, Values) :- reported(S, Kind, _), starts_with(S, Kind, Values).
ends(S, Kind, Values) :- doubtful(S, Kind, Values).
any_of_its_shape(S, Kind, Shape) :- reported(S, Kind, Shape), watched(Kind).
was_blurred(S) :- reported(S, (row(_); equal), _).

% The caller and the summary have different names for one class, so a fact may be read under each.
to_link(S, Values) :- does(S, return(_)), recalled(S, Kind, Values), watched(Kind).
to_link(S, (A; B)) :- to_link(S, (A, B)).
linked(S, V, V) :- to_link(S, V).
linked(S, V, W) :- to_link(S, V), old_value(S, V), same(S, V, W).
linked(S, (A, B), (X, Y)) :- to_link(S, (A, B)), linked(S, A, X), linked(S, B, Y).
may_before(S, Kind, Others) :- recalled(S, Kind, Values), watched(Kind), linked(S, Values, Others).
