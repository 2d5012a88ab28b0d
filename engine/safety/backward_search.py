"""The rung that works back from the failures. It meets a late equality early, and sees only what one failure needs."""

from __future__ import annotations

from ..automaton.backward import Backward, backward_plan, way_from
from ..automaton.search import Point, Search
from ..executions.execution import EDGE, Event
from .confirmation import Confirmer
from .evidence import Finding, Invariants
from .reachability import Problem, Turns

METHOD = "the automaton run back from the failures"
_WIDE = 128
_DEPTHS = (1, 2, 4)


def search_backward(problem: Problem) -> Turns:
    """Asks for help when a search grows wide, or when forgetting has caused a false alarm."""
    relevant = problem.tests_of_goals()
    for depth in _DEPTHS:
        automaton = problem.automaton("contraposition", depth=depth)
        while problem.pending:
            goals = set(problem.pending)
            search = Search(backward_plan(problem.paths, goals), Backward(automaton, relevant), problem.budget, True)
            start: Point | None = None
            for batch in search.batches():
                if start := next((step.point for step in batch if step.point.node == problem.graph.main.entry), None):
                    break
                yield search.widest >= _WIDE
            if start is None:
                problem.settle(goals, Finding(False, METHOD, Invariants(search, problem.paths, is_backward=True)))
                return
            paths, goal = way_from(start)
            execution = [Event(EDGE, edge) for path in paths for edge in path]
            alarm = problem.examine(goal, execution, Confirmer(problem.replayer, METHOD, relevant))
            blamed = {execution[index].edge.source for index in alarm.blamed} if alarm else None
            if blamed is not None and blamed <= relevant:
                break
            relevant = relevant | (blamed or set())
            yield False
        yield True
