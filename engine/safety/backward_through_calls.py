"""The backward search takes no calls, so a program with procedures has them written out first."""

from __future__ import annotations

from ..alignment.flattening import flattened
from ..alignment.net import Net
from ..alignment.procedures import Abstraction, Procedures
from ..alignment.product import product
from ..alignment.schedule import Schedule
from . import backward_search
from .evidence import Aligned, Finding
from .products import ProductProblem, confirm
from .reachability import Problem, Turns

METHOD = f"{backward_search.METHOD}, with calls written out"


def search_backward_through_calls(problem: Problem) -> Turns:
    """All open goals are sought as one. When one of them is reached, the search starts again for the others."""
    procedures, goals = Procedures(problem.program), set[int]()
    while problem.pending and problem.pending != goals:
        goals = set(problem.pending)
        flow = flattened(problem.program, procedures, Abstraction(()), goals)
        problem.budget.work += len(flow.arcs)
        written_out = product(problem.program, Net(flow, in_order=True), Schedule(), None)
        inner = ProductProblem(problem, written_out, problem.tests_of_goals())
        yield from backward_search.search_backward(inner)
        if reached := next((finding for finding in inner.findings.values() if finding.reachable), None):
            confirm(problem, flow, written_out.choices_of(reached.execution), goals, METHOD)
        elif not inner.pending:
            problem.settle(goals, Finding(False, METHOD, Aligned(written_out, inner.findings)))
