% The relations that queries ask about. docs/queries.md describes each. They rest on these facts:

% The program.
#defined variable/1.  #defined constant/1.  #defined distinct/1.  #defined arity/2.  #defined axiom/2.
#defined procedure/3.  #defined local/2.  #defined parameter/3.  #defined result/3.  #defined global/1.
#defined node/2.  #defined edge/3.  #defined position/3.  #defined loop_head/1.  #defined assertion/3.

% The reachable states: knows(S, Kind, Values) is a fact of S, as the automaton's rules write it.
#defined state/1.  #defined initial/1.  #defined at_node/2.  #defined knows/3.  #defined may_be_spurious/1.
#defined step/3.  #defined parent/2.  #defined returns/3.  #defined violation/3.  #defined drops/4.

line(Line) :- position(_, Line, _).
at(S, Line) :- at_node(S, Node), position(Node, Line, _).
inside(S, Procedure) :- at_node(S, Node), node(Node, Procedure).
final(S) :- at_node(S, Node), procedure(main, _, Node).
failed(S, Line) :- at_node(S, Node), assertion(Line, _, Node).
step(S, T) :- step(S, _, T).

% _class(S, X, Name): a state speaks of X under the name of its class. Relations with a leading _ are not public.
_visible(S, X) :- inside(S, Procedure), local(Procedure, X).
_visible(S, C) :- state(S), constant(C).
_visible(S, entry(X)) :- inside(S, Procedure), parameter(Procedure, _, X).
_visible(S, entry(X)) :- inside(S, Procedure), Procedure != main, global(X).
_class(S, X, Name) :- _visible(S, X), knows(S, equal, (X, Name)).
_class(S, X, X) :- _visible(S, X), not knows(S, equal, (X, _)).

eq(S, X, Y) :- _class(S, X, Name), _class(S, Y, Name).
ne(S, X, Y) :- knows(S, differ, (A, B)), _class(S, X, A), _class(S, Y, B).
ne(S, X, Y) :- distinct(C), distinct(D), C != D, eq(S, C, X), eq(S, D, Y).

% _spelled(S, Names, Variables): a list of class names, written with any variables of those classes.
_list(S, List) :- knows(S, row(_), (_, List)).
_list(S, Rest) :- _list(S, (_, Rest)).
_spelled(S, (), ()) :- _list(S, ()).
_spelled(S, Name, X) :- _class(S, X, Name).
_spelled(S, (A, As), (X, Xs)) :- _list(S, (A, As)), _spelled(S, A, X), _spelled(S, As, Xs).

row(S, F, Arguments, Result) :- knows(S, row(F), (Name, List)), _spelled(S, List, Arguments), _class(S, Result, Name).
truth(S, R, Arguments, Truth) :- knows(S, row(R), (Truth, List)), Truth = (true; false), _spelled(S, List, Arguments).

% A heap. _called(S, X, Name) also knows the cells and values that no variable holds, by their paths.
#defined null/1.  #defined pointer/1.
_called(S, X, Name) :- _class(S, X, Name).
_called(S, field(F, C), field(F, C)) :- knows(S, heap(field(_)), (_, field(F, C))).
field(S, F, X, Y) :- knows(S, heap(field(F)), (C, V)), _called(S, X, C), _called(S, Y, V).
tree(S, F, X) :- knows(S, heap(tree(F)), C), _called(S, X, C).
nonempty(S, F, X) :- knows(S, heap(nonempty(F)), C), _called(S, X, C).
segment(S, F, X, Y) :- knows(S, heap(segment(F)), (C, D)), _called(S, X, C), _called(S, Y, D).
chain(S, F, G, X, Y) :- knows(S, heap(chain(F, G)), (C, D)), _called(S, X, C), _called(S, Y, D).
freed(S, X) :- knows(S, heap(freed), C), _called(S, X, C).
hidden(S, X, Count) :- knows(S, heap(hidden(Count)), C), _called(S, X, C).

% Two cells differ once one of them is known not to be null.
_is_there(S, C) :- knows(S, heap(cell), C), null(Nil), _class(S, Nil, Name), knows(S, differ, (C, Name)).
ne(S, X, Y; S, Y, X) :- _is_there(S, C), knows(S, heap(cell), D), C != D, _class(S, X, C), _class(S, Y, D).
