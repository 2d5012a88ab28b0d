"""Asking about a program that was made from the user's own, with its calls written out."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..alignment.flow import Flow
from ..alignment.net import Choice, decisions
from ..alignment.product import Product
from ..automaton.search import Point
from ..executions.branch_decisions import execution_through
from ..executions.execution import Execution
from ..rulebook.rulebook import Rulebook
from .confirmation import Confirmer
from .evidence import Alarm, Finding
from .reachability import Problem


class ProductProblem(Problem):
    """A product has no source to run on a model, so a goal is reached unless the rules refute the way.

    A search starts by keeping the tests that come from `first_tests` in the program, or else all.
    """

    def __init__(self, outer: Problem, product: Product, first_tests: Collection[int] | None = None) -> None:
        goals = [assertion.failure for assertion in product.program.graph.assertions]
        super().__init__(Rulebook(product.program, outer.rulebook.given), outer.budget, goals, 0, reductions=True)
        origins = {id(edge.origin) for edge in outer.tests if first_tests is None or edge.source in first_tests}
        self._first_tests = {edge.source for edge in self.tests if first_tests is None or id(edge.origin) in origins}

    def tests_of_goals(self) -> set[int]:
        return set(self._first_tests)

    def examine(
        self, goal: int, execution: Execution, confirmer: Confirmer, point: Point | None = None
    ) -> Alarm | None:
        with self.budget.phase("replay"):
            alarm = confirmer.refutation_under_laws(execution)
        if alarm:
            self.alarms[goal] = alarm
        else:
            self.settle([goal], Finding(True, confirmer.method, execution=execution))
        return alarm


def confirm(problem: Problem, flow: Flow, choices: Sequence[Choice], goals: Collection[int], method: str) -> None:
    """The same choices, in the program's own order, may be a counterexample."""
    if flow.is_exact:
        execution, goal = execution_through(problem.graph, decisions(flow, choices), goals)
        problem.examine(goal, execution, Confirmer(problem.replayer, method))
