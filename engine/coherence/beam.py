"""A narrow search that goes deep, for a violation that lies beyond too many states. Finding none proves nothing."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from ..automaton.plan import Plan
from ..automaton.search import Context, Machine, Point, Transition
from ..budget import Budget


def beam(plan: Plan, machine: Machine, budget: Budget) -> Iterator[list[Transition]]:
    """Batches like those of the search. Each keeps one state for each node: one that has dropped the most terms."""
    random, context = Random(0), Context(plan.start, machine.initial)
    points = [Point(context, plan.start, machine.initial)]
    while points:
        ways = [(point, move) for point in points for move in plan.moves.get(point.node, ()) if move.callee is None]
        budget.check()
        budget.work += len(ways)
        batch = []
        for (point, move), outcome in zip(
            ways, machine.advance([(p.state, move, None) for p, move in ways]), strict=True
        ):
            arrival = Point(context, move.target, outcome.state or frozenset(), point, move)
            batch.append(Transition(point, move, outcome, arrival, arrival))
        yield batch
        ranked = sorted((step.point for step in batch), key=lambda point: (_dropped_terms(point), random.random()))
        points = list({point.node: point for point in ranked}.values())


def _dropped_terms(point: Point) -> int:
    return sum(fact.startswith("lost") for fact in point.state)
