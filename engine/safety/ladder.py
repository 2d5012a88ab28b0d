"""Deciding which goals are reachable, with several sound methods taking turns so that none can block the others."""

from __future__ import annotations

from collections.abc import Iterator

from ...frontend.errors import counted
from ..asp.solver import Undetermined
from ..automaton.blocks import Reduction
from ..automaton.plan import letter_plan
from ..automaton.search import Plain, Search
from .evidence import Invariants
from .reachability import Problem
from .refinement import Refinement

_HEAD_START = 80_000
"""Work, a second or two of it, that refinement does before the others get a turn. It settles most programs."""

_SHARES = {"refinement": 4, "full automaton": 1, "unrolling": 1}
_SHARES_UNDER_BOUNDS = {"refinement": 3, "full automaton": 1, "unrolling": 6}
"""A step with both bounds of a variant takes several times as long as the same work without them."""


def climb(problem: Problem, max_work: int | None = None) -> None:
    """Settle the problem's goals, until all are settled, no method is left, or `max_work` is spent."""
    first = problem.budget.work
    for _ in turns(problem):
        if max_work is not None and problem.budget.work - first >= max_work:
            return


def turns(problem: Problem) -> Iterator[None]:
    """Pauses after each turn of a method."""
    budget = problem.budget
    rungs = {"refinement": _refinement(problem), "full automaton": _complete(problem), "unrolling": _unrolling(problem)}
    head_start, shares = (0, _SHARES_UNDER_BOUNDS) if problem.rulebook.needs_bounds else (_HEAD_START, _SHARES)
    spent = dict.fromkeys(rungs, 0.0) | {"refinement": -head_start / shares["refinement"]}
    while problem.pending and rungs:
        name = min(rungs, key=spent.__getitem__)
        before = budget.work
        with budget.phase(name):
            try:
                next(rungs[name])
            except StopIteration:
                del rungs[name]
            except Undetermined:
                # The bounds of a variant may fail to be determined where its own rules are. The last rung runs those.
                if name == "unrolling" or not problem.rulebook.needs_bounds:
                    raise
                del rungs[name]
        spent[name] += (budget.work - before + 1) / shares[name]
        yield


def _refinement(problem: Problem) -> Iterator[None]:
    yield from Refinement(problem).run()


def _unrolling(problem: Problem) -> Iterator[None]:
    from .unrolling import Unrolling

    yield from Unrolling(problem).run()


def _complete(problem: Problem) -> Iterator[None]:
    """The paper's procedure, which decides every coherent program, and then every k-coherent one for growing k."""
    from ..automaton.subsets import Subsets

    rulebook, budget, graph = problem.rulebook, problem.budget, problem.graph
    if problem.reductions:
        plan = Reduction(graph, problem.paths, problem.pending, None).plan()
        automaton = problem.automaton()
        search = Search(plan, Plain(automaton), budget, subsume=True)
        yield from problem.sweep(search, automaton, "the full automaton", Invariants(search, problem.paths))
    if rulebook.has_laws:
        return
    automaton = problem.automaton("coherence", "ghosts")
    plan = letter_plan(graph, rulebook.has_user_rules)
    for ghosts in range(1, problem.max_ghosts + 1):
        search = Search(plan, Subsets(automaton, graph, ghosts), budget, subsume=problem.reductions)
        yield from problem.sweep(search, automaton, f"the full automaton with {counted(ghosts, 'ghost')}", None)
