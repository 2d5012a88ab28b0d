% Argument lists, for functions and relations of two or more arguments. f(a, b, c) has the list (a, (b, c)).

% arguments(S, List): a list that may have to be compared, or the tail of one.
arguments(S, List) :- fact(S, row(_), (_, List)).
arguments(S, Rest) :- arguments(S, (_, Rest)).

% Two lists are the same when they are so at every position.
same(S, (A, As), (B, Bs)) :- arguments(S, (A, As)), same(S, A, B), same(S, As, Bs), arguments(S, (B, Bs)).
