% One step of the automaton: what it starts from. Read this file first.
%
% Many independent steps are evaluated at once; S, the first argument everywhere, tells them apart.
%
% Input
%   step(S, State, Letter)        take this step
%   state(State, Kind, Values)    a fact of the state it starts in
%   letter(Letter, Action)        something the letter does
%   variable(X)  constant(C)      the program's names, as strings
%
% Values is one value, () for none, or a pair of Values, as in (A, (B, C)). A variable's name stands for the value
% that it has before the step.
%
% Actions
%   compute(V, F, Arguments)      the new value V is F(Arguments)
%   equal(A, B)  differ(A, B)     an assumption about two values
%   test(R, Arguments, Truth)     an assumption about a relation
%   write(X, V)                   after the step, variable X holds V
%   clear(X)                      after the step, X holds nothing of interest
%   start  end                    the program begins, or ends
%
% So x := f(x) is compute(new(1), "f", "x") with write("x", new(1)). One letter may stand for a run of statements.
%
% Output
%   after(S, Kind, Values)        a fact of the next state
%   note(S, Remark)               anything else that the search should know

before(S, Kind, Values) :- step(S, State, _), state(State, Kind, Values).
does(S, Action) :- step(S, _, Letter), letter(Letter, Action).

% fact(S, Kind, Values): known during the step. It starts with the old state.
fact(S, Kind, Values) :- before(S, Kind, Values), not lent(S, Kind, Values).

% row(F) on (Result, Arguments) is a row of F's table: the paper's P.
fact(S, row(F), (V, Arguments)) :- does(S, compute(V, F, Arguments)).

% equal on (A, B) generates the paper's equivalence.
fact(S, equal, (A, B)) :- does(S, equal(A, B)).

% part(S, Values): the step mentions this value, or this pair.
part(S, Values) :- fact(S, _, Values).
part(S, V) :- does(S, write(_, V)).
part(S, (A; B)) :- part(S, (A, B)).

% The filler of facts and functions that have no arguments.
constant(()).

% A variant reports a failure of its own as violation(S, What).
note(S, violation(What)) :- violation(S, What).

#show after/3.
#show note/2.
