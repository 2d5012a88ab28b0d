% Calls of procedures that have no body.
%
% Actions
%   invoke(Name, Arguments, Results)    the results are new values, about which nothing is known

part(S, (Arguments; Results)) :- does(S, invoke(_, Arguments, Results)).
