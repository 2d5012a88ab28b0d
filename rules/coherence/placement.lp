% Chooses where ghosts are assigned, so that the given executions become coherent, with the fewest assignments.
%
% Input. A moment is a point in one execution, just before an edge.
%   ghost(G)
%   at(Moment, Site)              an assignment at Site would run at this moment
%   copies(Site, N)               it would be written N times
%   awkward(Site)                 the site lies inside a statement, which would have to be taken apart
%   follows(Moment, Earlier)      it has the ghosts of Earlier: the moment before, or after a return that of the call
%   offers(Moment, X, V)          variable X holds the value V, which some need accepts
%   need(Need, Moment)            a ghost has to hold a term here
%   accepts(Need, V)              V is congruent to that term
%
% Example. In `y := f(x); y := f(y); x := f(x)`, the third letter needs f(x), which y offers just before the second.
% Choosing assign(Site, 1, "y") at that site gives ghost 1 the value, and it keeps it to the moment of the need.
% That is the one assignment `g := y`, and no choice with fewer meets the need.

candidate(Site, X) :- at(Moment, Site), offers(Moment, X, _).
{ assign(Site, G, X) : candidate(Site, X) } 1 :- candidate(Site, _), ghost(G).

% A ghost keeps its value until it is assigned again.
assigned(Moment, G) :- at(Moment, Site), assign(Site, G, _).
has(Moment, G, V) :- at(Moment, Site), assign(Site, G, X), offers(Moment, X, V).
has(Moment, G, V) :- follows(Moment, Earlier), has(Earlier, G, V), not assigned(Moment, G).

met(Need) :- need(Need, Moment), accepts(Need, V), has(Moment, _, V).
:- need(Need, _), not met(Need).

% Fewest assignments first; then between statements rather than inside them; then on few ghosts.
#minimize { N@3, Site, G : assign(Site, G, _), copies(Site, N) }.
#minimize { 1@2, Site : assign(Site, _, _), awkward(Site) }.
#minimize { G@1, G : assign(_, G, _) }.

#show assign/3.
