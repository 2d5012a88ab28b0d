"""The HTML page of an answer."""

from __future__ import annotations

from contextlib import suppress

from ..engine.budget import Budget, LimitReached
from ..engine.executions.execution import Execution, is_folded
from ..engine.rulebook.rulebook import Rulebook
from ..engine.workbench.tracing import Moment, follow
from ..report.page.checks import check_data, coherence_data
from ..report.page.document import page
from ..report.results.verification import Verification
from .questions import Answer

_MAX_EVENTS_WITH_STATES = 2000
_SECONDS_AFTER_A_TIMEOUT = 0.2
_ORDER = ("unsafe", "unknown", "safe")


def page_of(rulebook: Rulebook, answer: Answer, budget: Budget) -> str:
    """The automaton's states are left out where working them out would pass the time limit."""
    program, (result, execution, evidence) = rulebook.program, answer
    budget = Budget(_SECONDS_AFTER_A_TIMEOUT) if result.reason else budget

    def moments(execution: Execution) -> list[Moment]:
        with suppress(LimitReached):
            if 0 < len(execution) <= _MAX_EVENTS_WITH_STATES and not is_folded(execution):
                return follow(rulebook, budget, execution)
        return []

    if not isinstance(result, Verification):
        return page(program, result, [coherence_data(program, result, execution, moments(execution))])
    in_order = sorted(evidence, key=lambda item: _ORDER.index(item.result.verdict))
    return page(program, result, [check_data(program, item, moments(item.execution)) for item in in_order])
