% Cells that lose their names, but form a tree or a segment, fold into one fact. Nothing about them is hidden.
%
% A segment is a tree of one or more unnamed cells that nothing else leads to, in which one pointer leads out, to a
% named cell. With one pointer field, it is a stretch of a list.
% The coarsest search, at reach(0), folds only trees.
%
% Facts
%   heap(segment(F)) on (C, D)    the field F of C leads over a segment to D
%   heap(nonempty(F)) on C        that field is not nil
%
% Actions
%   case(onward(Kind))    the segment's first cell leads on by a fact of this kind: field(G) or segment(G)
%
% Example. A walk from head has come to node, and the cells between them are the segment(next) on (head, node).
% A second walk from head then comes to a new cell, which is not nil and points either to node or to a shorter segment.
% So that walk cannot miss node.

% A load takes the first cell off a segment.
recorded(S, F, C) :- before(S, heap(segment(F)), (C, _)).
enters_segment(S, V, D) :- does(S, load(V, F, _)), loaded(S, F, C), before(S, heap(segment(F)), (C, D)).
note(S, alternative(onward(field(G); segment(G)))) :-
    enters_segment(S, _, _), pointer(G), not does(S, case(onward(_))), not infeasible(S).

unfolded(S, V) :- enters_segment(S, V, _).
fact(S, heap(Kind), (V, D)) :- enters_segment(S, V, D), does(S, case(onward(Kind))).
in_use(S, G) :- does(S, case(onward(field(G); segment(G)))).

% Such a cell is there, and its other pointers are trees.
fact(S, heap(cell), V) :- unfolded(S, V).
fact(S, differ, (V, Nil; Nil, V)) :- unfolded(S, V), null(Nil).
fact(S, heap(tree(F)), V) :- unfolded(S, V), pointer(F), not in_use(S, F).

% spans(S, F, C, V): after the step, a segment leads from the cell C to the value V. If V is nil, it is a tree.
spans(S, F, C, V) :- fact(S, heap(segment(F)), (A, V)), same(S, A, C), is_cell(S, C), not replaced(S, F, C).
link(S, F, C, D) :- spans(S, F, C, V), same(S, V, D), is_cell(S, D).
ends(S, heap(segment(F)), Values) :- fact(S, heap(segment(F)), Values).
carried(S, heap(segment(F)), (C, V)) :- spans(S, F, C, V), not is_null(S, V).
carried(S, heap(tree(F); nonempty(F)), C) :- spans(S, F, C, V), is_null(S, V).

% A cell is private if no variable and at most one pointer leads to it, and all its pointers are known.
% A freed cell has no fields to describe, so it is not private.
is_described(S, F, C) :- has(S, F, C, _).
is_described(S, F, C) :- spans(S, F, C, _).
is_described(S, F, C) :- fact(S, heap(tree(F)), C), not ends(S, heap(tree(F)), C).
is_exposed(S, C) :- is_held(S, C).
is_exposed(S, C) :- leads_to(S, One, C), leads_to(S, Other, C), One < Other.
is_exposed(S, C) :- is_cell(S, C), pointer(F), not is_described(S, F, C).

% A tree has only private cells. Without its names it is as good as unexplored.
is_no_tree(S, C) :- is_exposed(S, C).
is_no_tree(S, C) :- leads_out(S, _, C, _).
leads_out(S, F, C, D) :- link(S, F, C, D), is_no_tree(S, D).
folds_to_tree(S, F, C, D) :- link(S, F, C, D), not is_no_tree(S, D), not is_named(S, D).
carried(S, heap(tree(F)), C) :- folds_to_tree(S, F, C, _).

% may_fold(S, C): nothing but its data is lost if C has no name.
forks(S, C) :- leads_out(S, F, C, _), leads_out(S, G, C, _), F < G.
may_fold(S, C) :- is_cell(S, C), not is_exposed(S, C), not forks(S, C).

% in_segment(S, F, C, U): the field F of the named cell C leads to U, over unnamed cells that fold, as U does.
joins_segment(S, U) :- may_fold(S, U), not is_named(S, U), not is_between(S, U), not reach(0).
in_segment(S, F, C, U) :- is_named(S, C), leads_out(S, F, C, U), joins_segment(S, U).
in_segment(S, F, C, V) :- in_segment(S, F, C, U), leads_out(S, _, U, V), joins_segment(S, V).
carried(S, heap(segment(F)), (C, D)) :- in_segment(S, F, C, U), leads_out(S, _, U, D), is_named(S, D).
is_kept(S, pointer(G, U)) :- in_segment(S, _, _, U), leads_out(S, G, U, D), is_named(S, D).

% That a pointer is not nil outlives its target's name, since `next(x) != nil` is often followed by `x := next(x)`.
carried(S, heap(nonempty(F)), C) :- folds_to_tree(S, F, C, D), is_there(S, D), not reach(0).
fact(S, differ, (V, Nil; Nil, V)) :-
    does(S, load(V, F, _)), loaded(S, F, C), before(S, heap(nonempty(F)), C), null(Nil).
ends(S, heap(nonempty(F)), C) :- replaced(S, F, C).
