% What a state keeps of the cells that have no name, so that a program may come back to them.
%
% A pointer is hidden if the state has no fact for it. shapes.lp has facts for trees and segments of unnamed cells.
% This file is about all the others.
%
% Facts. Each says what may be so. Where there is no such fact, it is not so.
%   heap(hidden(one)) on C, heap(hidden(many)) on C    so many hidden pointers lead to C
%   heap(shared) on ()                                 two pointers lead to some cell with no name
%   heap(dangling) on ()                               a pointer leads to some freed cell with no name
%   heap(doubtful) on C                                C is freed
%
% Actions
%   case(target(C)), case(unnamed)    where a hidden pointer that is loaded leads
%   abandon(F, A)                     the field F of A will be overwritten or freed before anything reads it
%
% Example. With x -> a -> y and z -> a, the cell a loses its name. The state notes a shared cell, and that one hidden
% pointer leads to y. A walk from x then goes on to nil, to another cell with no name, or to y.
% If it comes to y, that one pointer is used up, and is known again.

% recorded(S, F, C): as the step starts, the state has a fact for the field F of C.
recorded(S, F, C) :- before(S, heap(field(F)), (C, _)).
recorded(S, F, C) :- before(S, heap(tree(F)), C).
loaded(S, F, C) :- does(S, load(_, F, A)), location(S, A, C).

% A load of a hidden pointer goes one way for each cell that it may lead to.
is_settled(S) :- does(S, case(target(_); unnamed)).
is_open(S) :- loaded(S, F, C), pointer(F), not recorded(S, F, C), not is_settled(S), not infeasible(S).
note(S, alternative(target(C))) :- is_open(S), before(S, heap(hidden(_)), C).
note(S, alternative(unnamed)) :- is_open(S).

fact(S, equal, (V, C)) :- does(S, load(V, _, _)), does(S, case(target(C))).

% A cell that had no name, or nil. All its pointers are hidden.
found(S, V) :- does(S, load(V, _, _)), does(S, case(unnamed)).
fact(S, heap(cell), V) :- found(S, V).
fact(S, heap(hidden(many)), V) :- found(S, V), before(S, heap(shared), ()).
fact(S, heap(doubtful), V) :- found(S, V), before(S, heap(dangling), ()).
ends(S, heap(doubtful), C) :- accessed(S, A), same(S, A, C).

% An abandoned pointer leads nowhere. In a call, that holds only once the callee has returned.
erased(S, F, C) :- does(S, abandon(F, A)), same(S, A, C), not does(S, call(_)).

% link(S, F, C, D): after the step, the field F of C leads to the cell D. Other files add links over unnamed cells.
link(S, F, C, D) :- points(S, F, C, D).

% leads_to(S, Pointer, C): after the step, in a cell that lasts. The pointers that were hidden before are just numbered.
leads_to(S, older(1), C) :- is_cell(S, C), fact(S, heap(hidden(one)), C), not does(S, case(target(C))).
leads_to(S, older(1..2), C) :- is_cell(S, C), fact(S, heap(hidden(many)), C).
leads_to(S, pointer(F, C), D) :- link(S, F, C, D), lasts(S, C).

% A cell that nothing leads to vanishes, and so do its pointers.
is_held(S, C) :- holds(S, _, C), is_cell(S, C).
lasts(S, C) :- is_held(S, C).
lasts(S, C) :- leads_to(S, _, C).

% is_kept(S, Pointer): the next state has a fact for it. The others are hidden.
is_named(S, C) :- path(S, C, _, _), is_cell(S, C).
is_kept(S, pointer(F, C)) :- link(S, F, C, D), is_named(S, C), is_named(S, D).
hidden_pointer(S, C, Pointer) :- leads_to(S, Pointer, C), not is_kept(S, Pointer).
has_many(S, C) :- hidden_pointer(S, C, One), hidden_pointer(S, C, Other), One < Other.
ends(S, heap(hidden(Count)), C) :- fact(S, heap(hidden(Count)), C).
carried(S, heap(hidden(one)), C) :- hidden_pointer(S, C, _), not has_many(S, C).
carried(S, heap(hidden(many)), C) :- has_many(S, C).

% A cell that loses its name leaves a mark on the whole state.
part(S, ()) :- step(S, _, _).
is_dead(S, C) :- fact(S, heap(freed), A), same(S, A, C).
is_dead(S, C) :- does(S, free(A)), same(S, A, C).
carried(S, heap(shared), ()) :- has_many(S, C), not is_named(S, C).
carried(S, heap(dangling), ()) :- hidden_pointer(S, C, _), not is_named(S, C), is_dead(S, C).
