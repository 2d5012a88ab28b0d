"""Breadth-first search of a plan, with procedure summaries: a procedure is searched once per entry state."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from ..budget import Budget
from .plan import SUMMARY, Move, Plan
from .steps import EMPTY, Automaton, Outcome

AnyState = frozenset[Any]
Request = tuple[AnyState, Move, AnyState | None]
"""A state, a move from it, and for the return half of a call the callee's summary."""

_REQUESTS_PER_BATCH = 512
_MAX_SUBSUMERS = 64
_WORTH_GUARDING = 24


class Machine(Protocol):
    """What the search runs: the automaton itself, or a construction over it."""

    initial: AnyState

    def advance(self, requests: Sequence[Request]) -> list[Outcome]: ...


class Plain:
    """The automaton as it is."""

    initial = EMPTY

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton

    def advance(self, requests: Sequence[Request]) -> list[Outcome]:
        jobs = [(state, move.actions if summary is None else move.resume, summary) for state, move, summary in requests]
        if len(requests) < _WORTH_GUARDING:
            return self.automaton.steps(jobs)
        # A guard touches few facts, so many states share its outcome.
        guarded = self.automaton.steps([(state, move.guard, None) for state, move, _ in requests])
        outcomes = iter(self.automaton.steps([job for job, guard in zip(jobs, guarded, strict=True) if guard.ways()]))
        return [next(outcomes) if guard.ways() else guard for guard in guarded]


class Context:
    """One entry state of one procedure. The first of its callers is the one that led to it."""

    def __init__(self, entry: int, state: AnyState) -> None:
        self.entry = entry
        self.state = state
        self.callers: list[tuple[Point, Move]] = []
        self.summaries: list[Point] = []
        self.reached: dict[int, dict[AnyState, Point]] = {}


class Point:
    """A state at a node, and how it was reached: by `move` from `parent`, through the summary `callee` if a call."""

    __slots__ = ("callee", "context", "length", "move", "node", "parent", "state")

    def __init__(
        self,
        context: Context,
        node: int,
        state: AnyState,
        parent: Point | None = None,
        move: Move | None = None,
        callee: Point | None = None,
    ) -> None:
        self.context = context
        self.node = node
        self.state = state
        self.parent = parent
        self.move = move
        self.callee = callee
        self.length: int = (
            parent.length + len(move.edges) + (callee.length + 1 if callee else 0) if parent and move else 0
        )


class Transition(NamedTuple):
    """`arrival` records this way of getting there. `point` is the one kept for that state: the same, if it is new."""

    source: Point | None
    move: Move
    outcome: Outcome
    arrival: Point
    point: Point

    @property
    def is_new(self) -> bool:
        return self.arrival is self.point


class Search:
    """With `subsume`, a state is skipped when one that `covers` it was seen there. With fewer facts, it allows more.

    `widest` is the largest number of states at one node.
    """

    def __init__(
        self,
        plan: Plan,
        machine: Machine,
        budget: Budget,
        subsume: bool = False,
        covers: Callable[[AnyState, AnyState], bool] = frozenset.issubset,
    ) -> None:
        self.plan = plan
        self.machine = machine
        self.budget = budget
        self.subsume = subsume
        self.covers = covers
        self.widest = 0
        self.contexts: dict[tuple[int, Hashable], Context] = {}
        self._queue: deque[tuple[Point, Move, Point | None]] = deque()

    def batches(self) -> Iterator[list[Transition]]:
        """The feasible transitions, a batch at a time, until no new state is left."""
        opening = Move(self.plan.start, (), self.plan.opening)
        [outcome] = self.machine.advance([(self.machine.initial, opening, None)])
        for way in outcome.ways():
            state = way.state or EMPTY
            main = self.contexts.setdefault((self.plan.start, state), Context(self.plan.start, state))
            first = self._keep(Point(main, self.plan.start, state))
            yield [Transition(None, opening, way, first, first)]
        while self._queue:
            self.budget.check()
            batch = [self._queue.popleft() for _ in range(min(len(self._queue), _REQUESTS_PER_BATCH))]
            self.budget.transitions += len(batch)
            self.budget.work += len(batch)
            outcomes = self.machine.advance([(p.state, move, done.state if done else None) for p, move, done in batch])
            yield [
                self._arrive(point, move, summary, way, way.state or EMPTY)
                for (point, move, summary), outcome in zip(batch, outcomes, strict=True)
                for way in outcome.ways()
            ]

    def _arrive(
        self, source: Point, move: Move, summary: Point | None, outcome: Outcome, state: AnyState
    ) -> Transition:
        if move.callee is None or summary is not None:
            arrival = Point(source.context, move.target, state, source, move, summary)
            return Transition(source, move, outcome, arrival, self._keep(arrival))
        context = self.contexts.get((move.callee, state))
        if context is None:
            context = self.contexts[move.callee, state] = Context(move.callee, state)
        context.callers.append((source, move))
        self._queue.extend((source, move, done) for done in context.summaries)
        arrival = Point(context, move.callee, state)
        point = self._keep(arrival)
        if point is not arrival:
            # The context's own trail leads to its first caller; this arrival came from another.
            arrival.context = Context(move.callee, state)
            arrival.context.callers.append((source, move))
        return Transition(source, move, outcome, arrival, point)

    def _keep(self, point: Point) -> Point:
        """The point that stands for this one: an earlier one, or itself, whose moves are then queued."""
        reached = point.context.reached.setdefault(point.node, {})
        if point.state in reached:
            return reached[point.state]
        if self.subsume:
            for _, (state, earlier) in zip(range(_MAX_SUBSUMERS), reached.items(), strict=False):
                if self.covers(state, point.state):
                    return earlier
        reached[point.state] = point
        self.budget.states += 1
        self.widest = max(self.widest, len(reached))
        if point.node == SUMMARY:
            point.context.summaries.append(point)
            self._queue.extend((caller, move, point) for caller, move in point.context.callers)
        else:
            self._queue.extend((point, move, None) for move in self.plan.moves.get(point.node, ()))
        return point
