% Finds assumptions that make an execution infeasible, none of them superfluous. No answer means it is feasible.
%
% Input
%   suspect(I, Action, Reluctance)    an assumption of the execution, which is step 0 with letter 0

{ blamed(I) } :- suspect(I, _, _).
letter(0, Action) :- blamed(I), suspect(I, Action, _).
:- not infeasible(0).

% Try to do without each one, those of the highest reluctance first.
#heuristic blamed(I) : suspect(I, _, Reluctance). [Reluctance, false]

#show blamed/1.
