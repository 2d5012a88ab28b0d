% uninterp export, format 1
variable("x").
variable("y").
variable("%1").
arity("f",1).
procedure(main,0,1).
local(main,"x").
local(main,"y").
local(main,"%1").
node(0,main).
node(1,main).
node(2,main).
node(3,main).
node(4,main).
node(5,main).
node(6,main).
node(7,main).
node(8,main).
node(9,main).
node(10,main).
node(11,main).
node(12,main).
node(13,main).
node(14,main).
node(15,main).
node(16,main).
edge(0,compute("x","f","y"),2).
edge(2,equal("x","y"),6).
edge(2,differ("x","y"),7).
edge(3,skip,1).
edge(4,skip,8).
edge(5,skip,9).
edge(6,skip,4).
edge(7,skip,5).
edge(8,skip,10).
edge(8,skip,12).
edge(9,skip,3).
edge(10,skip,3).
edge(11,skip,16).
edge(12,compute("%1","f","x"),13).
edge(13,differ("%1","x"),14).
edge(14,drop("%1"),15).
edge(15,skip,11).
position(0,1,1).
position(2,1,12).
position(8,1,25).
assertion(1,8,16).
initial(0).
state(0). at_node(0,0).
state(1). at_node(1,2).
knows(1,below,("y","x")).
knows(1,row("f"),("x","y")).
state(2). at_node(2,8).
knows(2,below,("x","x")).
knows(2,equal,("y","x")).
knows(2,row("f"),("x","x")).
state(3). at_node(3,1).
knows(3,below,("y","x")).
knows(3,differ,("x","y")).
knows(3,differ,("y","x")).
knows(3,row("f"),("x","y")).
state(4). at_node(4,1).
knows(4,below,("x","x")).
knows(4,equal,("y","x")).
knows(4,row("f"),("x","x")).
state(5). at_node(5,12).
knows(5,below,("x","x")).
knows(5,equal,("y","x")).
knows(5,row("f"),("x","x")).
state(6). at_node(6,13).
knows(6,below,("%1","%1")).
knows(6,equal,("x","%1")).
knows(6,equal,("y","%1")).
knows(6,row("f"),("%1","%1")).
step(0,compute("x","f","y"),1).
parent(1,0).
step(1,equal("x","y"),2).
parent(2,1).
step(1,differ("x","y"),3).
parent(3,1).
step(2,skip,4).
parent(4,2).
step(2,skip,5).
parent(5,2).
step(5,compute("%1","f","x"),6).
parent(6,5).

% The relations that queries ask about. docs/queries.md describes each. They rest on these facts:

% The program.
#defined variable/1.  #defined constant/1.  #defined distinct/1.  #defined arity/2.  #defined axiom/2.
#defined procedure/3.  #defined local/2.  #defined parameter/3.  #defined result/3.
#defined node/2.  #defined edge/3.  #defined position/3.  #defined loop_head/1.  #defined assertion/3.

% The reachable states: knows(S, Kind, Values) is a fact of S, as the automaton's rules write it.
#defined state/1.  #defined initial/1.  #defined at_node/2.  #defined knows/3.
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
