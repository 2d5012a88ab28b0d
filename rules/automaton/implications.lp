% What rows still say once an argument is dropped. The paper's automaton lacks this.
%
% From x = h(a, c) and y = h(b, c), dropping c must leave "if a = b then x = y". That is the fact implies on
% ((Xs, Ys), (A, B)): if the lists Xs and Ys become the same, so do A and B. Positions that agree already hold ().

arguments(S, (Xs; Ys)) :- fact(S, implies, ((Xs, Ys), _)).
part(S, ()) :- step(S, _, _).

merges(S, A, B) :- fact(S, implies, ((Xs, Ys), (A, B))), same(S, Xs, Ys).

% orphan(S, F, Result, List): a row that keeps its result and loses an argument.
whole(S, V) :- name(S, V, _).
whole(S, (A, As)) :- arguments(S, (A, As)), whole(S, A), whole(S, As).
orphan(S, F, Result, (A, As)) :- fact(S, row(F), (Result, (A, As))), whole(S, Result), not whole(S, (A, As)).

% pending(S, Xs, Ys, Results): an implication that has not fired, new or old.
pending(S, Xs, Ys, (A, B)) :- orphan(S, F, A, Xs), orphan(S, F, B, Ys), not same(S, A, B).
pending(S, Xs, Ys, (A, B)) :- fact(S, implies, ((Xs, Ys), (A, B))), not same(S, A, B).

% blanked(S, Xs, Ys, Xs', Ys'): the two lists with () wherever they agree.
compared(S, Xs, Ys) :- pending(S, Xs, Ys, _).
compared(S, A, B; S, As, Bs) :- compared(S, (A, As), (B, Bs)).
blanked(S, A, B, (), ()) :- compared(S, A, B), same(S, A, B).
blanked(S, A, B, A, B) :- compared(S, A, B), name(S, A, _), not same(S, A, B).
blanked(S, (A, As), (B, Bs), (A', As'), (B', Bs')) :-
    compared(S, (A, As), (B, Bs)), not same(S, (A, As), (B, Bs)),
    blanked(S, A, B, A', B'), blanked(S, As, Bs, As', Bs').

% Only the blanked form goes on. It survives unless a position that still differs is dropped.
ends(S, implies, Values) :- fact(S, implies, Values).
carried(S, implies, ((Xs', Ys'), Results)) :- pending(S, Xs, Ys, Results), blanked(S, Xs, Ys, Xs', Ys').
