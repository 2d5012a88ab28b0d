% Steps that can go several ways. The rules report the alternatives, and the step is taken again with each of them.
%
%   split(S, A, B)                       go on both with A = B and with A != B
%   split_truth(S, R, Arguments)         go on both with R(Arguments) and without it
%   alternative(S, Question, Answer)     one way to settle a question that is still open
%
% Actions
%   case(Answer)                         this is the way that the step goes
%
% Example. A rule derives split(S, "x", "y"), and the state knows neither that they are equal nor that they differ.
% The step then reports two alternatives, and is taken again with case(equal("x", "y")) and with case(differ("x", "y")).
% In each of those the question is settled, so it reports no more, and the search goes on from both states.

apart(S, A, B) :- split(S, A, B), same(S, A, X), fact(S, differ, (X, Y)), same(S, Y, B).
apart(S, A, B) :- split(S, A, B), is_distinct(S, A), is_distinct(S, B).
alternative(S, equal(A, B), (equal(A, B); differ(A, B))) :-
    split(S, A, B), A != B, not same(S, A, B), not apart(S, A, B).

tested(S, R, Xs) :- split_truth(S, R, Xs), same(S, Xs, Ys), fact(S, row(R), (_, Ys)).
alternative(S, test(R, Xs), test(R, Xs, (true; false))) :- split_truth(S, R, Xs), not tested(S, R, Xs).

fact(S, equal, (A, B)) :- does(S, case(equal(A, B))).
fact(S, differ, (A, B; B, A)) :- does(S, case(differ(A, B))).
fact(S, row(R), (Truth, Arguments)) :- does(S, case(test(R, Arguments, Truth))).

% One question at a time, since its answer may settle the others.
asked(S, Question) :- step(S, _, _), Question = #min { Open : alternative(S, Open, _) }.
note(S, alternative(Answer)) :- asked(S, Question), alternative(S, Question, Answer).
