% Calls in a program with a heap. The callee takes over the cells that it may reach, and gives them back on return.
%
% A cutpoint is such a cell that the caller still needs afterwards. The callee keeps it under the name kept(N), so that
% the caller learns what became of it, even if the callee never has it in a variable.
%
% Actions, with call and with return
%   lend(Parameter, V)    as pass, for a location
%   survives(X)           the caller needs its variable X after the call
%
% Example. The caller has x -> y, and calls dispose(x). If it reads y later, y is kept(0) in the callee, whose summary
% then says that outer(0) is freed. On return that is y.
% If y is not read again it is no cutpoint, and the callee may let its cell vanish.

crosses(S) :- does(S, (call(_); return(_))).
part(S, V) :- does(S, lend(_, V)).
holder(S, P, V) :- does(S, call(_)), does(S, lend(P, V)).

% led_to(S, F, C, D): as the step starts, the field F of C leads to the cell D, directly or over a shape.
led_to(S, F, C, D) :- crosses(S), before(S, heap(field(F); segment(F); chain(F, _)), (C, D)), location(S, D, D).

% reached(S, C): the callee may get to C. A hidden pointer may lead to any cell that has one.
reached(S, C) :- does(S, lend(_, X)), location(S, X, C).
reached(S, D) :- reached(S, C), led_to(S, _, C, D).
reached(S, D) :- reaches_hidden(S), before(S, heap(hidden(_)), D).
reaches_hidden(S) :- reached(S, C), pointer(F), not recorded(S, F, C), not before(S, heap(freed), C).

% about(S, Kind, Values, C): a fact of the caller's state that belongs to the cell C.
about(S, heap(Kind), C, C) :- crosses(S), before(S, heap(Kind), C), location(S, C, C).
about(S, heap(Kind), (C, V), C) :- crosses(S), before(S, heap(Kind), (C, V)).

% The callee does not see the other cells. On return its summary takes the place of all that it did see.
lent(S, Kind, Values) :- does(S, call(_)), about(S, Kind, Values, C), not reached(S, C).
lent(S, Kind, Values) :- does(S, return(_)), about(S, Kind, Values, C), reached(S, C).

needed(S, C) :- does(S, survives(X)), location(S, X, C).
needed(S, C) :- crosses(S), location(S, kept(_), C).
needed(S, D) :- led_to(S, F, C, D), not reached(S, C), not abandoned(S, F, C).
abandoned(S, F, C) :- does(S, abandon(F, X)), location(S, X, C).
cutpoint(S, C) :- reached(S, C), needed(S, C).

% The data in those cells is kept too, so that what the caller knows of it outlives the call.
to_keep(S, C) :- cutpoint(S, C).
to_keep(S, V) :- reached(S, C), before(S, heap(field(F)), (C, V)), not pointer(F).
number(S, V, N) :- to_keep(S, V), N = #count { Other : to_keep(S, Other), Other < V }.

holder(S, kept(N), V) :- does(S, call(_)), number(S, V, N).
holder(S, kept(N), kept(N)) :- goes_on(S), part(S, kept(N)), not switches(S).
holder(S, outer(N), kept(N)) :- does(S, exit), part(S, kept(N)).
fact(S, equal, (outer(N), V)) :- does(S, return(_)), number(S, V, N).

% In a recursion the cutpoints may grow without end. The search then stops here, and proves nothing.
too_many_cutpoints(S) :- does(S, call(_)), reach(Reach), #count { C : cutpoint(S, C) } > Reach + 2.
note(S, unbounded) :- too_many_cutpoints(S).
infeasible(S) :- too_many_cutpoints(S).
