% Chooses how independent computations take turns. Any schedule is sound. A good one lets them reach the same test of
% the same terms together, so that neither needs a term that the other has dropped. Two such tests are twins.
%
% Input. A meeting is a moment of a false alarm or a sample execution at which several tests could go next.
%   meeting(M, Times)           it was seen so often
%   pending(M, Test, Group)     the tests of one group are twins
%   patience(M, Group, Rank)    the higher the rank, the further off is any twin that the group could wait for
%
% Example. One side is at `while (more(p))`. The other is at `if (fast(mode))`, and then comes to `while (more(q))`
% with q = p. The first has a twin one test away, so it should wait: first(if, while).
% At the next meeting the two loops' tests are twins, so they go together.

% For each two tests that meet: one goes first, or they go together.
rivals(T, U) :- pending(M, T, _), pending(M, U, _), T < U.
{ first(T, U); first(U, T); together(T, U) } = 1 :- rivals(T, U).

% At each meeting some test must be free to go.
held_up(M, T) :- pending(M, T, _), pending(M, U, _), first(U, T).
:- meeting(M, _), held_up(M, T) : pending(M, T, _).

% A group has reason to wait if another has less to gain from waiting.
should_wait(M, Group) :- patience(M, Group, Rank), patience(M, _, Higher), Higher > Rank.

% What matters most: twins go together, and a test that should wait lets the others go.
misstep(M, T, U) :- pending(M, T, Group), pending(M, U, Group), T < U, not together(T, U).
misstep(M, T, U) :-
    pending(M, T, Waiting), should_wait(M, Waiting), pending(M, U, Due), not should_wait(M, Due), not first(U, T).
#minimize { Times@2, M, T, U : misstep(M, T, U), meeting(M, Times) }.

% Otherwise keep to the order of the text, which gives the smallest program.
#minimize { 1@1, T, U : rivals(T, U), not first(T, U) }.

#show first/2.
#show together/2.
