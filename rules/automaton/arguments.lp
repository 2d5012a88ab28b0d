% Argument lists, for functions and relations of two or more arguments. f(a, b, c) has the list (a, (b, c)).
%
% Input
%   compares_any_lists    a user's variant is in force, which may look up any list of the step with same/3
#defined compares_any_lists/0.

% arguments(S, List): a list that may have to be compared, or the tail of one.
arguments(S, List) :- fact(S, row(_), (_, List)).
arguments(S, (A, As)) :- part(S, (A, As)), compares_any_lists.
arguments(S, Rest) :- arguments(S, (_, Rest)).

% Two lists are the same when they are so at every position: changing the head of one and the tail of the other then
% makes them meet. As a single rule this would join all lists that share an argument, which is quadratic.
other_head(S, (A, As), (B, As)) :- arguments(S, (A, As)), same(S, A, B).
other_tail(S, (B, Bs), (B, As)) :- arguments(S, (B, Bs)), same(S, Bs, As).
same(S, Xs, Ys) :- other_head(S, Xs, Meeting), other_tail(S, Ys, Meeting).
