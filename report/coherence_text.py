"""Violations of coherence, and shortages of ghosts, as text."""

from __future__ import annotations

from collections.abc import Iterator

from ..engine.coherence.violations import NeededTerm, Shortage, Violation
from ..engine.executions.witness import Step
from ..frontend.errors import counted
from .layout import indented
from .witness_text import stack_lines, step_lines


def _lost(step: Step) -> str:
    return "hidden by the call" if step.kind == "call" else "dropped"


def violation_lines(violation: Violation) -> Iterator[str]:
    again = "computed again" if violation.kind == "memoizing" else "a superterm of the equality assumed"
    needed = violation.needed.line
    if violation.computed and violation.dropped:
        yield (
            f"{violation.kind}: {violation.term} is computed on line {violation.computed.line}, "
            f"{_lost(violation.dropped)} on line {violation.dropped.line}, and {again} on line {needed}"
        )
    else:
        yield f"{violation.kind}: a dropped term is {again} on line {needed}"
    lost = _lost(violation.dropped) if violation.dropped else ""
    marks = [(violation.computed, "computed"), (violation.dropped, lost), (violation.needed, "needed")]
    yield from ["Execution", *indented(step_lines(violation.steps, marks)), *stack_lines(violation.stack)]


def _story(term: NeededTerm) -> str:
    lost = f"{_lost(term.dropped)} on line {term.dropped.line}"
    return f"{term.term}: computed on line {term.computed.line}, {lost}, needed on line {term.needed.line}"


def shortage_lines(shortage: Shortage) -> Iterator[str]:
    if shortage.out_of_reach:
        yield "No ghost can keep this term, since ghosts are local and it is dropped inside a call:"
    else:
        fails = f"needs more than {counted(shortage.ghosts, 'ghost')}" if shortage.ghosts else "needs a ghost"
        yield f"This execution {fails}" + (", to hold at once:" if len(shortage.terms) > 1 else ":")
    yield from indented(map(_story, shortage.terms))
    marks = [(term.dropped, f"loses {term.term}") for term in shortage.terms]
    marks += [(term.needed, f"needs {term.term}") for term in shortage.terms]
    yield from ["Execution", *indented(step_lines(shortage.steps, marks))]
