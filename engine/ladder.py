"""Deciding which goals are reachable, with several sound methods taking turns so that none can block the others."""

from __future__ import annotations

from collections.abc import Iterator

from ..frontend.errors import counted
from .automaton import Automaton
from .blocks import Reduction
from .findings import Invariants
from .inquiry import Inquiry
from .plan import letter_plan
from .refinement import Refinement
from .search import Plain, Search

_HEAD_START = 80_000
"""Work, a second or two of it, that refinement does before the others get a turn. It settles most programs."""

_SHARES = {"refinement": 4, "full automaton": 1, "unrolling": 1}


def climb(inquiry: Inquiry, max_work: int | None = None) -> None:
    """Settle the inquiry's goals, until all are settled, no method is left, or `max_work` is spent."""
    budget = inquiry.budget
    rungs = {"refinement": _refinement(inquiry), "full automaton": _complete(inquiry), "unrolling": _unrolling(inquiry)}
    spent = dict.fromkeys(rungs, 0.0) | {"refinement": -_HEAD_START / _SHARES["refinement"]}
    first = budget.work
    while inquiry.pending and rungs and (max_work is None or budget.work - first < max_work):
        name = min(rungs, key=spent.__getitem__)
        before = budget.work
        with budget.phase(name):
            try:
                next(rungs[name])
            except StopIteration:
                del rungs[name]
        spent[name] += (budget.work - before + 1) / _SHARES[name]


def _refinement(inquiry: Inquiry) -> Iterator[None]:
    yield from Refinement(inquiry).run()


def _unrolling(inquiry: Inquiry) -> Iterator[None]:
    from .unrolling import Unrolling

    yield from Unrolling(inquiry).run()


def _complete(inquiry: Inquiry) -> Iterator[None]:
    """The paper's procedure, which decides every coherent program, and then every k-coherent one for growing k."""
    from .subsets import Subsets

    rulebook, budget, graph = inquiry.rulebook, inquiry.budget, inquiry.graph
    if inquiry.reductions:
        plan = Reduction(graph, inquiry.paths, inquiry.pending, None).plan()
        search = Search(plan, Plain(Automaton(rulebook, budget, "feasibility", "forgetting")), budget, subsume=True)
        yield from inquiry.sweep(search, "the full automaton", Invariants(search, inquiry.paths))
    automaton = Automaton(rulebook, budget, "feasibility", "forgetting", "coherence", "ghosts")
    plan = letter_plan(graph, rulebook.has_user_rules)
    for ghosts in range(1, inquiry.max_ghosts + 1):
        search = Search(plan, Subsets(automaton, graph, ghosts), budget, subsume=inquiry.reductions)
        yield from inquiry.sweep(search, f"the full automaton with {counted(ghosts, 'ghost')}", None)
