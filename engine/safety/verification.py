"""Verifying each assertion of a program, and then asking whether the safe ones can be reached at all."""

from __future__ import annotations

from contextlib import suppress
from math import inf
from typing import NamedTuple

from ...frontend.cfg import Assertion, Origin
from ...frontend.errors import counted
from ...frontend.syntax import Truth
from ..budget import Budget, LimitReached
from ..executions.execution import Execution, last_position
from ..rulebook.rulebook import Rulebook
from .evidence import VIOLATION, Enumeration, Finding
from .ladder import climb, turns
from .reachability import Problem

# Vacuity is a courtesy. It gets some work for the program and for each assertion, and a third of the verdict's.
_VACUITY_WORK = 10_000
_VACUITY_WORK_EACH = 800
_WORK_AFTER_A_BUG = 80_000

AFTER_A_BUG = "the search stopped soon after a bug was found"


class Verdicts(NamedTuple):
    """`reached` tells, for the node of a safe assertion, whether some feasible execution gets there, if known.

    Where none does, `contradictions` may have the assumptions that are the reason.
    """

    problem: Problem
    limit: str | None
    reached: dict[int, bool]
    contradictions: dict[int, list[Origin]]
    has_no_model: bool = False


def problem_of(rulebook: Rulebook, budget: Budget, max_ghosts: int, reductions: bool = True) -> Problem:
    """Its goals are all the failures."""
    failures = [assertion.failure for assertion in rulebook.program.graph.assertions]
    return Problem(rulebook, budget, failures + [VIOLATION] * rulebook.has_violations, max_ghosts, reductions)


def verify(problem: Problem, keep_going: bool, strict: bool) -> Verdicts:
    """With `strict`, the question of vacuity gets all the time that it needs."""
    rulebook, budget, assertions = problem.rulebook, problem.budget, problem.graph.assertions
    if rulebook.has_laws and _laws_contradict(problem):
        problem.settle(problem.pending, Finding(False, "the laws, which contradict each other", Enumeration([()])))
        return Verdicts(problem, None, {assertion.node: False for assertion in assertions}, {}, has_no_model=True)
    limit = _climb_past_a_bug(problem, keep_going)
    budget.withdraw_news()
    safe = [a for a in assertions if a.failure in problem.findings and not problem.findings[a.failure].reachable]
    nodes = [assertion.node for assertion in safe if can_be_vacuous(assertion)]
    reach = Problem(rulebook, budget, [] if limit else nodes, problem.max_ghosts, problem.reductions, witnesses=False)
    reach.replayer = problem.replayer
    with budget.phase("vacuity"):
        _climb_to_limit(reach, None if strict else _VACUITY_WORK + _VACUITY_WORK_EACH * len(nodes) + budget.work // 3)
        reached = {node: finding.reachable for node, finding in reach.findings.items()}
        return Verdicts(
            problem, limit, reached, _contradictions(reach, [node for node in reached if not reached[node]])
        )


def _contradictions(problem: Problem, nodes: list[int]) -> dict[int, list[Origin]]:
    if not nodes:
        return {}
    from .vacuity import contradictions

    return contradictions(problem, nodes)


def _climb_past_a_bug(problem: Problem, keep_going: bool) -> str | None:
    """A bug is announced at once if others are still open. Those then get only a little more work."""
    budget, last_work, announced = problem.budget, inf, 0
    try:
        for _ in turns(problem):
            bugs = [finding.execution for finding in problem.findings.values() if finding.witness]
            for bug in bugs[announced:] if problem.pending else ():
                still_open = counted(len(problem.pending), "other check")
                budget.announce(f"line {last_position(bug).line} fails; {still_open} still open")
            announced = len(bugs)
            if bugs and not keep_going:
                last_work = min(last_work, budget.work + min(budget.work, _WORK_AFTER_A_BUG) + _WORK_AFTER_A_BUG)
            if problem.pending and budget.work > last_work:
                return AFTER_A_BUG
    except LimitReached as limit:
        return str(limit)
    return None


def _laws_contradict(problem: Problem) -> bool:
    from ..executions.saturation import laws_contradict

    with problem.budget.phase("vacuity"), suppress(LimitReached):
        return laws_contradict(problem.replayer)
    return False


def first_counterexample(rulebook: Rulebook, budget: Budget, max_ghosts: int) -> Execution:
    """The first failing execution that is found, or an empty one if the program is safe."""
    problem = problem_of(rulebook, budget, max_ghosts)
    for _ in turns(problem):
        if failing := next((finding.execution for finding in problem.findings.values() if finding.reachable), None):
            return failing
    if problem.pending:
        raise LimitReached("every method was tried")
    return ()


def can_be_vacuous(assertion: Assertion) -> bool:
    """`assert(false)` claims to be unreachable, and an access claims nothing, so that is no cause for a warning."""
    condition = assertion.statement.condition
    return not (isinstance(condition, Truth) and condition.value is False) and not assertion.is_memory_check


def with_proofs(problem: Problem) -> dict[int, Finding]:
    """The findings, after another try without ghosts at those that ghosts proved: they leave no invariant."""
    lacking = [goal for goal, finding in problem.findings.items() if not finding.reachable and finding.proof is None]
    again = Problem(problem.rulebook, problem.budget, lacking, 0, reductions=True)
    if again.reductions:
        _climb_to_limit(again)
    return problem.findings | again.findings


def _climb_to_limit(problem: Problem, max_work: int | None = None) -> str | None:
    try:
        climb(problem, max_work)
    except LimitReached as limit:
        return str(limit)
    return None
