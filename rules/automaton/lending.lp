% Lets a callee take a fact back, with ends/3. Only variants do that, so this file is loaded only with them.
%
% A fact about arguments and constants alone went into the callee. On return the summary says whether it still holds.
%
% Example. The caller has `open` on h, and calls close_it(h), in which a rule takes `open` back.
% The summary has no `open` on the argument. If the return simply added it to the caller's state, h would still be open.
% So the caller's fact is lent: the return step starts without it, and has it again only if the summary does.

seen(S, Values) :- does(S, return(_)), before(S, _, Values).
seen(S, (A; B)) :- seen(S, (A, B)).

% passed(S, Values): the callee could name all of Values.
passed(S, V) :- does(S, return(_)), does(S, pass(_, V)).
passed(S, C) :- seen(S, C), constant(C).
passed(S, Name) :- passed(S, X), before(S, equal, (X, Name)).
passed(S, (A, B)) :- seen(S, (A, B)), passed(S, A), passed(S, B).

lent(S, Kind, Values) :- before(S, Kind, Values), passed(S, Values), Kind != equal, not stays_with_frame(Kind).
