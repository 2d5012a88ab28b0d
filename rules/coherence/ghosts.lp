% Which terms ghosts should hold. Ghosts are interchangeable, and worth assigning only just before a term is dropped.
%
% A step saves every term that is wanted, as if there were no limit. If that takes more than k ghosts, the search
% tries each way to release the surplus: the subset construction.
%
% Actions
%   save          give ghosts the wanted terms
%   release(C)    but not the class C
%   offer         only report what is wanted across a call, whose targets are given as clear(X)
%
% Example. In `y := f(x); y := f(y); x := f(x)`, the second letter drops f(x), while the program still has x.
% So f(x) is within reach, and that step saves it: the next state has ghost(0) in its class.
% The third letter computes f(x) again and finds it held, so one ghost makes this execution coherent.

% available(S, C): a ghost has the class, or could copy it now.
in_ghost(S, C) :- class(S, ghost(_), C), not does(S, release(C)).
available(S, C) :- in_ghost(S, C).
available(S, C) :- in_variable(S, C), not does(S, release(C)).
held(S, C) :- in_ghost(S, C).

% stays(S, V): after the step the program itself holds V.
stays(S, V) :- does(S, write(_, W)), same(S, W, V).
stays(S, V) :- part(S, X), variable(X), not overwritten(S, X), same(S, X, V).
fixed(S, V) :- part(S, C), constant(C), same(S, C, V).
passed_on(S, V) :- does(S, pass(_, W)), same(S, W, V).

% A term can be needed again only if a chain of held terms leads up to it from one that the program has.
within_reach(S, V) :- stays(S, V).
within_reach(S, V) :- fixed(S, V).
within_reach(S, V) :- passed_on(S, V).
within_reach(S, C) :- useful(S, C).
useful(S, C) :- within_reach(S, A), below(S, A, C), available(S, C).

% The ghosts are set before the letter, so those that it needs now count as well as those for later.
saved(S, C) :- does(S, save), useful(S, C), not stays(S, C), not fixed(S, C).
wanted(S, C) :- saved(S, C).
wanted(S, C) :- needs(S, _, C), not in_variable(S, C).

% Across a call, a term is safe without a ghost only if the callee gets it and the caller keeps it.
wanted(S, C) :- does(S, offer), useful(S, C), not fixed(S, C), not passed_on(S, C).
wanted(S, C) :- does(S, offer), useful(S, C), not fixed(S, C), not stays(S, C).

% Numbering the ghosts by their terms' old names makes equal choices give equal states.
holder(S, ghost(N), C) :- saved(S, C), N = #count { Other : saved(S, Other), Other < C }.

note(S, wanted(C)) :- wanted(S, C).
