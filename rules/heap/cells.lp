% The heap, exactly: what each access does to the cells that the state speaks of. Read this heap file first.
%
% Input
%   null(Nil)      the null constant
%   pointer(F)     the field F holds a location. Every other field holds data
%
% Actions. A step has at most one of these.
%   root(V)           V is nil, or the top of a tree that nothing else leads to
%   allocate(V)       V is a new cell
%   load(V, F, A)     V is what the field F of the cell A holds
%   store(F, A, V)    that field now holds V
%   free(A)
%   misuse(A)         A is nil or freed, so that an access to it fails
%
% Facts
%   heap(cell) on C               C is nil, or a cell that differs from every other such C
%   heap(field(F)) on (C, V)      the field F of C holds V
%   heap(tree(F)) on C            that pointer is like a root, and the state speaks of no cell below it
%   heap(freed) on C
%
% Example. After `y := next(x)` on a root x, the state has cell on x and y, field(next) on (x, y), and tree(next)
% on y. It knows that x is not nil. Whether y is nil stays open until something depends on it.
% A later `assume(x = y)` would make both nil, which contradicts that, so it is infeasible.

part(S, V) :- does(S, (store(_, _, V); misuse(V))).
is_null(S, V) :- null(Nil), same(S, Nil, V).
is_freed(S, V) :- fact(S, heap(freed), C), same(S, C, V).

% The trees share no cell, so two locations that were found apart can be equal only if both are nil.
merges(S, A, Nil) :- fact(S, heap(cell), A), same(S, A, B), fact(S, heap(cell), B), A < B, null(Nil).

% An execution gets past an access only if the cell is there.
accessed(S, A) :- does(S, (load(_, _, A); store(_, A, _); free(A))).
fact(S, differ, (A, Nil; Nil, A)) :- accessed(S, A), null(Nil).
infeasible(S) :- accessed(S, A), is_freed(S, A).

% A misuse needs a cell that may be freed, or else nil.
may_be_freed(S, A) :- does(S, misuse(A)), location(S, A, C), before(S, heap(freed; doubtful), C).
fact(S, equal, (A, Nil)) :- does(S, misuse(A)), not may_be_freed(S, A), null(Nil).

% location(S, X, C): as the step starts, X is the cell that the state calls C.
location(S, C, C) :- before(S, heap(cell), C).
location(S, X, C) :- before(S, equal, (X, C)), before(S, heap(cell), C).

% A new cell has nil in its pointer fields.
fact(S, heap(cell), V) :- does(S, allocate(V)).
fact(S, differ, (V, Nil; Nil, V)) :- does(S, allocate(V)), null(Nil).
fact(S, heap(field(F)), (V, Nil)) :- does(S, allocate(V)), pointer(F), null(Nil).

% The trees are explored as the program gets to them.
explored(S, V) :- does(S, root(V)).
explored(S, V) :- does(S, load(V, F, A)), same(S, A, C), before(S, heap(tree(F)), C).
fact(S, heap(cell), V) :- explored(S, V).
fact(S, heap(tree(F)), V) :- explored(S, V), pointer(F).

% A load gives what the field is known to hold. In any case that is known from now on.
fact(S, equal, (V, Held)) :- does(S, load(V, F, A)), same(S, A, C), before(S, heap(field(F)), (C, Held)).
fact(S, heap(field(F)), (A, V)) :- does(S, load(V, F, A)).

% A freed cell has no fields, and a location that turns out to be nil is no cell.
gone(S, C) :- does(S, free(A)), same(S, A, C).
carried(S, heap(freed), A) :- goes_on(S), does(S, free(A)).
ends(S, heap(Kind), C) :- is_null(S, C), fact(S, heap(Kind), C).

% erased(S, F, C): the field no longer holds what it did.
erased(S, F, C) :- does(S, store(F, A, _)), same(S, A, C).
erased(S, F, C) :- gone(S, C), pointer(F).

% contents(S, F, C, V): after the step, the field F of C holds V.
contents(S, F, C, V) :- fact(S, heap(field(F)), (C, V)), not erased(S, F, C), not gone(S, C).
contents(S, F, A, V) :- does(S, store(F, A, V)).
ends(S, heap(field(F)), Values) :- fact(S, heap(field(F)), Values).
carried(S, heap(field(F)), (C, V)) :- goes_on(S), contents(S, F, C, V), not ignored(S, F).

% replaced(S, F, C): a fact about the shape below this field is out of date.
replaced(S, F, C) :- erased(S, F, C).
replaced(S, F, C) :- does(S, load(_, F, A)), same(S, A, C).
ends(S, heap(tree(F)), C) :- replaced(S, F, C).
