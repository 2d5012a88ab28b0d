% Globals go into a call like parameters, and those that it may change come back like results. They have actions of
% their own, so that a variant does not take them for arguments.
%
% Actions
%   share(X)        with call and return: the callee has the global X
%   update(X, V)    with return: X now holds V

part(S, V) :- does(S, (share(V); update(_, V))).

holder(S, (X; entry(X)), X) :- does(S, call(_)), does(S, share(X)).
fact(S, equal, (argument(X), X)) :- does(S, return(_)), does(S, share(X)).

overwritten(S, X) :- does(S, update(X, _)).
holder(S, X, V) :- goes_on(S), does(S, update(X, V)).

% For lending.lp and ghosts.lp.
passed(S, X) :- does(S, return(_)), does(S, share(X)).
passed_on(S, V) :- does(S, share(X)), same(S, X, V).
stays(S, V) :- does(S, update(_, W)), same(S, W, V).
