"""Feasibility of an execution that is too long to write out.

Its calls repeat, so it is small as a program with one path. On a coherent execution the automaton is exact.
"""

from __future__ import annotations

from itertools import count

from ...frontend.cfg import Graph
from ..automaton.actions import exit_actions
from ..automaton.plan import SUMMARY, Move, Plan, letter_move
from ..automaton.search import Point, Search
from ..automaton.steps import Automaton
from ..automaton.subsets import Subsets
from ..budget import Budget
from ..rulebook.rulebook import Rulebook

_END = 0


def is_feasible(point: Point, rulebook: Rulebook, budget: Budget, max_ghosts: int) -> bool | None:
    """Whether the execution that led to `point` is feasible. None if that many ghosts do not make it coherent."""
    graph = rulebook.program.graph
    plan = _plan_along(point, graph)
    automaton = Automaton(rulebook, budget, "feasibility", "forgetting", "coherence", "ghosts")
    for ghosts in range(max_ghosts + 1):
        batches = Search(plan, Subsets(automaton, graph, ghosts), budget).batches()
        ends = [step.point for batch in batches for step in batch if step.point.node == _END]
        if not ends:
            return False
        # An empty set of choices goes on to the end. Under a variant, coherence no longer means exactness.
        if ends[0].state and not rulebook.variants and not rulebook.has_laws:
            return True
    return None


def _plan_along(last: Point, graph: Graph) -> Plan:
    moves: dict[int, list[Move]] = {}
    numbers = count(_END + 1)
    entries: dict[Point, int] = {}
    pending: list[Point] = []

    def before(move: Move, target: int) -> int:
        node = next(numbers)
        moves[node] = [move._replace(target=target)]
        return node

    def entry_of(summary: Point) -> int:
        if summary not in entries:
            entries[summary] = next(numbers)
            pending.append(summary)
        return entries[summary]

    def chain(point: Point, node: int) -> int:
        """Lead to `node` along the way from the procedure's entry to `point`; return where that starts."""
        while point.parent and point.move:
            for edge in reversed([edge for edge in point.move.edges if edge.letter]):
                move = letter_move(graph, (edge,))
                node = before(move._replace(callee=entry_of(point.callee)) if point.callee else move, node)
            point = point.parent
        return node

    start = chain(last, _END)
    while last.context.callers:
        last, call = last.context.callers[0]
        start = chain(last, before(letter_move(graph, call.edges[:1])._replace(callee=start), next(numbers)))
    while pending:
        summary = pending.pop()
        leave = Move(SUMMARY, (), exit_actions(graph.routine_at(summary.context.entry)))
        moves[entries[summary]] = [Move(chain(summary, before(leave, SUMMARY)), (), "")]
    return Plan(start, moves)
