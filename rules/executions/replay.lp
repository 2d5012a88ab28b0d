% Runs one execution with nothing dropped. Its letters speak of value(N), the Nth value that the execution creates.
%
% Actions
%   switch           a call or a return changes the running procedure
%   restore(X, V)    whose variable X then holds V

holder(S, value(N), value(N)) :- part(S, value(N)).

overwritten(S, X) :- does(S, switch), part(S, X), variable(X).
part(S, V) :- does(S, restore(_, V)).
holder(S, X, V) :- does(S, restore(X, V)).
