"""The rungs for a program with a heap: the automaton with a summary of the cells that have no name."""

from __future__ import annotations

from ...frontend.errors import counted
from ..automaton.blocks import Reduction
from ..automaton.search import Plain, Search
from ..rulebook.effort import EFFORTS
from .evidence import Invariants
from .reachability import Problem, Turns

_DEPTHS = (0, 1, 2, 4, 8)
TOO_MANY_CUTPOINTS = "a procedure may reach ever more cells that its callers still need"


def search_heap(problem: Problem, with_data: bool) -> Turns:
    """Memory safety seldom depends on data, and is much cheaper to prove without. Asks for help after each search."""
    relevant = {edge.source for edge in problem.tests} if with_data else problem.graph.location_tests
    for depth in _DEPTHS:
        efforts = [problem.rulebook.effort, *(alarm.effort for alarm in problem.alarms.values())]
        automaton = problem.automaton(depth=depth, effort=max(efforts, key=EFFORTS.index))
        automaton.rules += [] if with_data else ["ignores_data."]
        plan = Reduction(problem.graph, problem.paths, problem.pending, relevant).plan()
        search = Search(plan, Plain(automaton), problem.budget, subsume=problem.reductions, has_heap=True)
        kept = f", with cells kept {counted(depth + 1, 'pointer')} away" if depth else ""
        method = f"the heap automaton{'' if with_data else ' without data'}{kept}"
        alarms = yield from problem.sweep(search, automaton, method, Invariants(search, problem.paths))
        problem.gave_up = TOO_MANY_CUTPOINTS if automaton.is_unbounded else problem.gave_up
        if not problem.pending or not (alarms or automaton.is_unbounded):
            return
        yield True
