% The automata as the paper prints them. They are exact only for functions of one argument.
%! replaces implications superterms

% There are no implications: a row is forgotten with any of its arguments. Superterms are read off the rows that remain.
row_operand(S, C, Arguments) :- before(S, row(_), (C, Arguments)).
row_operand(S, C, (A; As)) :- row_operand(S, C, (A, As)).
below(S, A, C) :- row_operand(S, C, A).

exposed(S, Arguments) :- before(S, lost(_, _), Arguments).
exposed(S, (A; As)) :- exposed(S, (A, As)).
