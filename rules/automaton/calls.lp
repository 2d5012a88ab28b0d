% Calls and returns: the visibly pushdown automaton.
%
% Actions
%   call(Procedure)       enter it; the next state is the callee's first
%   pass(Parameter, V)    with call and return: the argument that the parameter got
%   exit                  leave it, with write(result(I), X) for each result; the next state is a summary
%   return(Procedure)     go on in the caller, with write(X, result(I)) for each target
%
% Input
%   returns(S, Summary)   a return step starts in the caller's state at the call, and also has this one

part(S, V) :- does(S, pass(_, V)).

% On the way in and on the way out, the running procedure's variables go out of sight.
switches(S) :- does(S, (call(_); exit)).
overwritten(S, X) :- switches(S), part(S, X), variable(X).

% A call projects the state on the arguments. entry(P) is a frozen copy of parameter P: it keeps the class in the
% state, whatever the callee assigns, so that the caller can learn about it.
holder(S, (P; entry(P)), V) :- does(S, call(_)), does(S, pass(P, V)).
holder(S, entry(P), entry(P)) :- part(S, entry(P)), not switches(S).

% A summary calls it argument(P), apart from the frozen copies that the caller has itself.
holder(S, argument(P), entry(P)) :- does(S, exit), part(S, entry(P)).

% A return adds the summary to what the caller knew. Congruence closure does the rest.
fact(S, Kind, Values) :- returns(S, Summary), state(Summary, Kind, Values).
fact(S, equal, (argument(P), V)) :- does(S, return(_)), does(S, pass(P, V)).
