% Reports how far the instances of laws got, so that the search knows whether another generation could pay.
%
% Input
%   trigger(F)    some law is matched against the rows of F

matched(S, F, Ys) :- matches(S, F, Xs, _), same(S, Xs, Ys).
note(S, cut_off) :- trigger(F), fact(S, row(F), (_, Arguments)), not matched(S, F, Arguments).

note(S, instances(N)) :- step(S, _, _), N = #count { F : instance(S, F) }.
