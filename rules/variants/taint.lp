% Data from a source must pass through a sanitizer before it gets to a sink.
% Declare functions or procedures: axiom source(request); axiom sanitizer(escape); axiom sink(execute);
%
% These rules look at no variable but those that a letter reads or writes, so dead ones may be cleared.
%! by_value

% takes(S, F, V) and gives(S, F, V): V is among the arguments of F, or among its results.
takes(S, F, Arguments) :- does(S, (compute(_, F, Arguments); invoke(F, Arguments, _))).
takes(S, P, V) :- does(S, call(P)), does(S, pass(_, V)).
takes(S, F, (V; Rest)) :- takes(S, F, (V, Rest)).
results(S, F, Results) :- does(S, (compute(Results, F, _); invoke(F, _, Results))).
results(S, P, V) :- does(S, return(P)), does(S, write(_, V)).
results(S, F, (V; Rest)) :- results(S, F, (V, Rest)).
several(S, (V, Rest)) :- results(S, _, (V, Rest)).
gives(S, F, V) :- results(S, F, V), V != (), not several(S, V).

takes_taint(S, F) :- takes(S, F, V), same(S, V, W), before(S, tainted, W).

% Taint starts at a source, and spreads through everything but a sanitizer.
% A procedure with a body spreads it by itself.
fact(S, tainted, V) :- gives(S, F, V), axiom(source, F).
fact(S, tainted, V) :- gives(S, F, V), takes_taint(S, F), not axiom(sanitizer, F).
ends(S, tainted, V) :- gives(S, P, V), does(S, return(P)), axiom(sanitizer, P).

violation(S, tainted_input(F)) :- takes_taint(S, F), axiom(sink, F).
