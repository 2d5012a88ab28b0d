% A handle must not be used or closed after it is closed, and must be closed by the end.
% Declare functions or procedures: axiom opens(open); axiom uses(read); axiom closes(close);
% With axiom no_handle(nil); a result that is known to equal that constant needs no closing.
%
% These rules look at no variable but those that a letter reads or writes, so dead ones may be cleared.
%! by_value

% The handle that is opened is the first result, and the one that is closed is the first argument.
arguments(S, F, Arguments) :- does(S, (compute(_, F, Arguments); invoke(F, Arguments, _))).
results(S, F, Results) :- does(S, (compute(Results, F, _); invoke(F, _, Results))).
list(S, (V, Rest)) :- arguments(S, _, (V, Rest)).
list(S, (V, Rest)) :- results(S, _, (V, Rest)).
first_argument(S, F, V) :- arguments(S, F, (V; (V, _))), V != (), not list(S, V).
first_result(S, F, V) :- results(S, F, (V; (V, _))), V != (), not list(S, V).

opens(S, F, V) :- axiom(opens, F), first_result(S, F, V).
closes(S, F, V) :- axiom(closes, F), first_argument(S, F, V).
uses(S, F, Arguments) :- axiom(uses, F), arguments(S, F, Arguments).
uses(S, F, (V; Rest)) :- uses(S, F, (V, Rest)).

% A procedure with a body uses its arguments when it is called. It opens all its results, or closes all its arguments,
% when it returns.
uses(S, P, V) :- axiom(uses, P), does(S, call(P)), does(S, pass(_, V)).
opens(S, P, V) :- axiom(opens, P), does(S, return(P)), does(S, write(_, V)).
closes(S, P, V) :- axiom(closes, P), does(S, return(P)), does(S, pass(_, V)).

fact(S, open(F), V) :- opens(S, F, V).
ends(S, closed, V) :- opens(S, _, V).
fact(S, closed, V) :- closes(S, _, V).
ends(S, open(F), V) :- closes(S, _, V), axiom(opens, F).

is_closed(S, V) :- before(S, closed, W), same(S, W, V).
is_no_handle(S, V) :- axiom(no_handle, C), same(S, C, V).

violation(S, use_after_close(F)) :- uses(S, F, V), is_closed(S, V).
violation(S, double_close(F)) :- closes(S, F, V), is_closed(S, V).
violation(S, leak(F)) :- does(S, end), before(S, open(F), V), not is_no_handle(S, V).
