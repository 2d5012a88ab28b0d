% Doubly linked lists. Each of their cells has two pointers to it, so they fold into no segment.
%
% A chain is one or more unnamed cells in a row, in which the field G of each points back along the field F.
%
% Facts
%   heap(chain(F, G)) on (C, D)    the field F of C leads over a chain to D, whose first cell points back to C.
%                                  D is nil, or else the state also has chain(G, F) on (D, C)
%
% Actions
%   case(chain(ends)), case(chain(goes_on))    whether the chain's first cell is its last
%
% Example. With head <-> a <-> b <-> tail, only head and tail keep a name, and chain(next, prev) is on (head, tail).
% After `x := prev(tail)`, the state knows that next(x) is tail.
% Either prev(x) is head, or a shorter chain lies between them.

% A load takes the first cell off a chain.
recorded(S, F, C) :- before(S, heap(chain(F, _)), (C, _)).
enters_chain(S, F, G, C, V, D) :- does(S, load(V, F, _)), loaded(S, F, C), before(S, heap(chain(F, G)), (C, D)).
note(S, alternative(chain(ends; goes_on))) :-
    enters_chain(S, _, _, _, _, _), not does(S, case(chain(_))), not infeasible(S).

unfolded(S, V) :- enters_chain(S, _, _, _, V, _).
in_use(S, (F; G)) :- enters_chain(S, F, G, _, _, _).
fact(S, heap(field(G)), (V, C)) :- enters_chain(S, _, G, C, V, _).

% rest(S, F, G, From, To): the stretch that is left, seen from each of its ends.
rest(S, F, G, V, D) :- enters_chain(S, F, G, _, V, D).
rest(S, G, F, D, V) :- enters_chain(S, F, G, _, V, D), location(S, D, D).
fact(S, heap(field(F)), (From, To)) :- rest(S, F, _, From, To), does(S, case(chain(ends))).
fact(S, heap(chain(F, G)), (From, To)) :- rest(S, F, G, From, To), does(S, case(chain(goes_on))).

% chained(S, F, G, C, D): the same as the fact, after the step, where D is a cell or the null constant.
chain_end(S, V, D) :- fact(S, heap(chain(_, _)), (V, _; _, V)), same(S, V, D), is_cell(S, D).
chain_end(S, V, Nil) :- fact(S, heap(chain(_, _)), (_, V)), is_null(S, V), null(Nil).
had_chain(S, F, G, C, D) :- fact(S, heap(chain(F, G)), (A, B)), chain_end(S, A, C), chain_end(S, B, D).
chained(S, F, G, C, D) :- had_chain(S, F, G, C, D), not replaced(S, F, C), not replaced(S, G, D).

ends(S, heap(chain(F, G)), Values) :- fact(S, heap(chain(F, G)), Values).
carried(S, heap(chain(F, G)), (C, D)) :- chained(S, F, G, C, D).

% A chain that ends in nil leads only back to where it starts.
link(S, F, C, D) :- chained(S, F, _, C, D), is_cell(S, D).
link(S, F, C, C) :- chained(S, F, _, C, Nil), null(Nil).

% A chain whose end is overwritten or freed, or is lost from sight, is left to summary.lp.
is_cut(S, F, C, D) :- had_chain(S, F, _, C, D), is_cell(S, D), erased(S, F, C), not loaded(S, F, C).
leads_to(S, from_first(F, C), C; S, from_last(F, C), D) :- is_cut(S, F, C, D).
carried(S, heap(shared), ()) :- is_cut(S, _, _, _).
carried(S, heap(shared), ()) :- chained(S, F, _, C, _), lasts(S, C), not is_kept(S, pointer(F, C)).

% neighbours(S, F, G, C, D): F leads from C to D and G leads back, directly or over a chain. D may be nil.
neighbours(S, F, G, C, D) :- points(S, F, C, D), points(S, G, D, C), F != G.
neighbours(S, F, G, C, Nil) :- has(S, F, C, V), is_null(S, V), null(Nil), pointer(F), pointer(G), F != G.
neighbours(S, F, G, C, D) :- chained(S, F, G, C, D).

% between(S, F, G, C, U, D): only its neighbours lead to U, and its other pointers are trees.
flanked(S, F, G, C, U, D) :- neighbours(S, F, G, C, U), neighbours(S, F, G, U, D), not is_held(S, U).
is_irregular(S, F, G, U) :-
    flanked(S, F, G, C, U, D), leads_to(S, Pointer, U),
    Pointer != pointer(F, C), Pointer != pointer(G, D), Pointer != pointer(F, U).
is_irregular(S, F, G, U) :- flanked(S, F, G, _, U, _), pointer(H), H != F, H != G, not is_described(S, H, U).
is_irregular(S, F, G, U) :- flanked(S, F, G, _, U, _), leads_out(S, H, U, _), H != F, H != G.
between(S, F, G, C, U, D) :- flanked(S, F, G, C, U, D), not is_irregular(S, F, G, U).
is_between(S, U) :- between(S, _, _, _, U, _).
may_fold(S, U) :- is_between(S, U).

% in_chain(S, F, G, C, U): U is in the row of unnamed cells that starts at the named cell C.
in_chain(S, F, G, C, U) :- is_named(S, C), between(S, F, G, C, U, _), not is_named(S, U), not reach(0).
in_chain(S, F, G, C, V) :- in_chain(S, F, G, C, U), between(S, F, G, U, V, _), not is_named(S, V).

% The row folds if it gets to a named cell or to nil.
folds(S, F, G, C, D) :- in_chain(S, F, G, C, U), between(S, F, G, _, U, D), is_named(S, D).
folds(S, F, G, C, Nil) :- in_chain(S, F, G, C, U), between(S, F, G, _, U, Nil), null(Nil).
carried(S, heap(chain(F, G)), (C, D)) :- folds(S, F, G, C, D).
is_folded(S, U) :- in_chain(S, F, G, C, U), folds(S, F, G, C, _).
is_kept(S, Pointer) :- is_folded(S, U), leads_to(S, Pointer, U).
is_kept(S, pointer(F, U)) :- is_folded(S, U), pointer(F).
