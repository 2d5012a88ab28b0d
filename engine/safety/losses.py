"""Saying what the automaton forgot on an execution that it could not rule out."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from ..asp.terms import Function, leaves, read_fact, term_text
from ..automaton.steps import EMPTY
from ..budget import Budget, LimitReached
from ..coherence.dropped_terms import Stories, all_needs
from ..executions.execution import Execution, is_folded
from ..executions.replay import Replayer, Run, classes_of
from ..rulebook.rulebook import Rulebook

_SECONDS = 0.4
"""This runs after the time limit, within the worker's grace."""

_SHIPPED_KINDS = ("equal", "differ", "row", "implies")


def what_was_lost(rulebook: Rulebook, execution: Execution, line_of: Callable[[int], int]) -> str | None:
    if is_folded(execution) or rulebook.has_heap:
        return None
    replayer = Replayer(rulebook, Budget(_SECONDS))
    with suppress(LimitReached):
        run = replayer.unfold(execution)
        stories = Stories(rulebook.program, run)
        if needs := all_needs(replayer, run):
            lost = stories.tell(needs[-1])
            dropped, needed = line_of(lost.dropped.line), line_of(lost.needed.line)
            return f"{lost.term} is lost on line {dropped}, and needed again on line {needed}"
        return _lost_with_a_fact(replayer, run, stories) if rulebook.needs_bounds else None
    return None


def _lost_with_a_fact(replayer: Replayer, run: Run, stories: Stories) -> str | None:
    """The first value that a variant has a fact about, and that no variable holds any more."""
    for moment, outcome in enumerate(replayer.letter_by_letter(run, "feasibility")):
        state = outcome.state or EMPTY
        classes = classes_of(state)
        held = {classes.get(value, value) for value in stories.held[moment]}
        for kind, values in map(read_fact, sorted(state)):
            unnamed = [term_text(value) for value in leaves(values) if isinstance(value, Function)]
            for value in unnamed if kind.name not in _SHIPPED_KINDS else ():
                if value.startswith("value(") and value not in held:
                    line = stories.source_steps.step_of[max(0, moment - 1)].line
                    return f"{stories.spell(value)} is lost on line {line}, and with it the fact `{term_text(kind)}`"
    return None
