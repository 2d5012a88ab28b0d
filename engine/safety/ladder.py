"""Deciding which goals are reachable, with several sound methods taking turns so that none can block the others."""

from __future__ import annotations

from collections.abc import Iterator

from ...frontend.errors import counted
from ..asp.solver import Undetermined
from ..automaton.blocks import Reduction
from ..automaton.plan import letter_plan
from ..automaton.search import Plain, Search
from .evidence import Invariants
from .reachability import Problem, Turns
from .refinement import Refinement

_FIRST_AID = 4_000
"""How much a rung may do at once when it is first asked for help."""

_FIRST_TURNS = 30_000
"""How much it may do at once when its wait is over, since it is either quick or of no use."""

_HEAD_START = 20_000
"""For alignment, in a program that is known to compare two computations."""

_SETBACK = 20_000
"""How long the backward search then waits, if it asks for help itself."""


class _Rung:
    """Rungs take turns by `lag`, which grows with the work that each does, the slower for a larger `share`.

    One that starts with a lag waits until the others have done that much, or have asked for help.
    """

    def __init__(self, name: str, turns: Turns, share: float, wait: float = 0, helps: bool = False) -> None:
        self.name = name
        self.turns = turns
        self.share = share
        self.lag = wait
        self.helps = helps


def _rungs(problem: Problem) -> list[_Rung]:
    """A lag of 1,000 is about 20 ms of a rung with share 1."""
    if problem.rulebook.has_heap:
        return _heap_rungs(problem)
    if problem.rulebook.needs_bounds:
        return _bounded_rungs(problem)
    rungs = [
        _Rung("refinement", _refinement(problem), 4),
        _Rung("refinement", _refinement_without_guesses(problem), 2, 12_000),
        _Rung("full automaton", _complete(problem), 1, 20_000),
        _Rung("unrolling", _unrolling(problem), 1, 20_000),
    ]
    has_calls = len(problem.graph.routines) > 1
    if problem.reductions and (problem.witnesses or not has_calls) and not problem.rulebook.has_user_rules:
        rungs.append(_Rung("backward", _backward(problem), 1, 6_500, helps=True))
    if problem.reductions and problem.witnesses and not problem.rulebook.has_user_rules:
        rungs.append(_Rung("alignment", _alignment(problem), 16, -_HEAD_START if problem.aligns_first else 3_000))
    return rungs


def _bounded_rungs(problem: Problem) -> list[_Rung]:
    """A step with both bounds of a variant takes several times as long as the same work without them."""
    first = [_Rung("live variables", _live_variables(problem), 6)] if problem.clears_dead_variables else []
    wait = 2_000 if first else 0
    return [
        *first,
        _Rung("refinement", _refinement(problem), 3, wait),
        _Rung("full automaton", _complete(problem), 1, wait),
        _Rung("unrolling", _unrolling(problem), 6, wait),
    ]


def _heap_rungs(problem: Problem) -> list[_Rung]:
    """The summary of a heap has no bounds for a variant's rules. So unless those only forget, nothing is dropped."""
    from .heap_search import search_heap

    rulebook = problem.rulebook
    may_forget = not rulebook.needs_bounds and all(v.monotone or v.stands_in for v in rulebook.variants)
    # Whole executions are quickest if there is an end to them, or if one that gets somewhere is all that is asked for.
    share, wait = (2, 8_000) if problem.witnesses and problem.graph.repeats() else (20, 1_000)
    unrolling = _Rung("unrolling", _unrolling(problem), share, wait)
    if not may_forget:
        return [unrolling]
    with_data = not problem.reductions
    # Where many cells are shared, shapes only multiply the states. Where they are needed, this soon gives up.
    without_shapes = _Rung("heap", search_heap(problem, with_data, reach=0, max_reach=0), 30, 16_000)
    return [_Rung("heap", search_heap(problem, with_data), 5), without_shapes, unrolling]


def climb(problem: Problem, max_work: int | None = None) -> None:
    """Settle the problem's goals, until all are settled, no method is left, or `max_work` is spent."""
    first = problem.budget.work
    for _ in turns(problem):
        if max_work is not None and problem.budget.work - first >= max_work:
            return


def turns(problem: Problem) -> Iterator[None]:
    """Pauses after each turn of a method."""
    budget, rungs = problem.budget, _rungs(problem) if problem.pending else []
    while problem.pending and rungs:
        rung, before, wants_help = min(rungs, key=lambda rung: rung.lag), budget.work, False
        with budget.phase(rung.name):
            try:
                wants_help = next(rung.turns)
            except StopIteration:
                rungs.remove(rung)
            except Undetermined:
                # The bounds of a variant may fail to be determined where its own rules are. The last rung runs those.
                if rung.name == "unrolling" or not problem.rulebook.needs_bounds:
                    raise
                rungs.remove(rung)
        rung.lag += (budget.work - before + 1) / rung.share - _FIRST_TURNS * rung.helps
        rung.helps = False
        if wants_help and rung.name == "backward":
            rung.lag = max(rung.lag, min((other.lag for other in rungs if other is not rung), default=0)) + _SETBACK
        for helper in (other for other in rungs if other.helps and wants_help and other is not rung):
            helper.lag, helper.helps = min(helper.lag, rung.lag - _FIRST_AID), False
        yield


def _refinement(problem: Problem) -> Turns:
    yield from Refinement(problem, may_guess=True).run()


def _refinement_without_guesses(problem: Problem) -> Turns:
    if problem.has_guessed:
        yield from Refinement(problem, may_guess=False).run()


def _live_variables(problem: Problem) -> Turns:
    """Under a variant, which must see every letter."""
    from ..automaton.dead_variables import without_dead_variables

    plan, automaton = without_dead_variables(letter_plan(problem.graph, True), problem.graph), problem.automaton()
    search = Search(plan, Plain(automaton), problem.budget)
    yield from problem.sweep(search, automaton, "the automaton on live variables", None)


def _backward(problem: Problem) -> Turns:
    if len(problem.graph.routines) == 1:
        from .backward_search import search_backward

        yield from search_backward(problem)
    else:
        from .backward_through_calls import search_backward_through_calls

        yield from search_backward_through_calls(problem)


def _alignment(problem: Problem) -> Turns:
    from .aligning import align

    yield from align(problem)


def _unrolling(problem: Problem) -> Turns:
    from .unrolling import Unrolling

    yield from Unrolling(problem).run()


def _complete(problem: Problem) -> Turns:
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
    problem.is_out_of_ghosts = True
