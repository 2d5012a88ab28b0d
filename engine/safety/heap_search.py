"""The rung for a program with a heap: the automaton with a summary of the cells that have no name."""

from __future__ import annotations

from ..automaton.blocks import Reduction
from ..automaton.dead_fields import dead_fields
from ..automaton.heap_order import covers
from ..automaton.search import Plain, Search
from ..rulebook.effort import EFFORTS
from .evidence import Alarm, Invariants
from .reachability import Problem, Turns

_MAX_REACH = 6
_PATIENCE = 300
TOO_MANY_CUTPOINTS = "a procedure may reach ever more cells that its callers still need"


def search_heap(problem: Problem, with_data: bool = False, reach: int = 1, max_reach: int = _MAX_REACH) -> Turns:
    """Memory safety seldom depends on data, and is much cheaper to prove without. A false alarm says what to add."""
    pointers = problem.rulebook.pointer_fields
    dead = dead_fields(problem.graph, problem.paths, pointers) if problem.reductions else {}
    while reach <= max_reach:
        effort = max([problem.rulebook.effort, *(alarm.effort for alarm in problem.alarms.values())], key=EFFORTS.index)
        automaton = problem.automaton(depth=reach * with_data, reach=reach, effort=effort)
        automaton.rules += [] if with_data else ["ignores_data."]
        relevant = {edge.source for edge in problem.tests} if with_data else problem.graph.location_tests
        plan = Reduction(problem.graph, problem.paths, problem.pending, relevant, dead).plan()
        search = Search(plan, Plain(automaton), problem.budget, subsume=problem.reductions, covers=covers)
        # After a false alarm most states are spurious, and more precision is soon cheaper than going on.
        patience = _PATIENCE * 4 ** max(0, reach + with_data - 1)
        method, proof = _method(with_data, reach), Invariants(search, problem.paths)
        alarms = yield from problem.sweep(search, automaton, method, proof, (), patience)
        problem.gave_up = TOO_MANY_CUTPOINTS if automaton.is_unbounded else problem.gave_up
        if not problem.pending or not (alarms or automaton.is_unbounded):
            return
        if reach and not with_data and any(_depends_on_data(problem, alarm) for alarm in alarms):
            with_data = True
        else:
            reach += 1


def _method(with_data: bool, reach: int) -> str:
    lacks = " or ".join(["data"] * (not with_data) + ["shapes"] * (not reach))
    kept = f", with cells kept {reach} pointers from a variable" if reach > 1 else ""
    return f"the heap automaton{f' without {lacks}' if lacks else ''}{kept}"


def _depends_on_data(problem: Problem, alarm: Alarm) -> bool:
    """Whether the execution is feasible once its tests of data are left out."""
    if alarm.run is None:
        return True
    data_tests = {edge.source for edge in problem.tests if edge.source not in problem.graph.location_tests}
    effects = [effect for effect in alarm.run.effects if effect.event.edge.source not in data_tests]
    if len(effects) == len(alarm.run.effects):
        return False
    with problem.budget.phase("replay"):
        return problem.replayer.ending(alarm.run._replace(effects=effects)).state is not None
