"""The data of the page: for each check its verdict, and its witness step by step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...engine.executions.execution import Execution
from ...engine.executions.provenance import Origin
from ...engine.executions.source_steps import SourceSteps
from ...engine.executions.witness import Step
from ...engine.workbench.tracing import Moment
from ...frontend.program import Program
from ..counterexamples import Story
from ..notation import component_text
from ..results.base import Result, details, headline
from ..results.coherence import Coherence, Ghosts
from ..results.trace import REJECT
from ..results.verification import how
from ..serialise import plain
from ..traces import remarks_at, state_at
from ..verdicts import Evidence
from ..witness_text import cause_lines, model_lines, step_text

_MAX_TERMS = 60


def check_data(program: Program, evidence: Evidence, moments: Sequence[Moment]) -> dict[str, Any]:
    """`moments` may be empty, for an execution too long to show states of."""
    result, found = evidence.result, evidence.result.counterexample
    steps, cause = found.steps if found else result.doubt, found.cause if found else None
    return {
        "line": result.line,
        "text": result.text,
        "verdict": result.verdict,
        "why": "\n".join([result.verdict + how(result), *(result.reason or "").split("; ")[1:], *cause_lines(cause)]),
        "steps": _steps(program, steps, evidence.execution, moments),
        "parts": [part.step for part in cause.parts] if cause else [],
        "start": dict(found.model.start) if found and found.model else {},
        "model": "\n".join(model_lines(found.model)) if found and found.model else "",
        "terms": _terms(evidence.story) if evidence.story and not program.module.forest else [],
    }


def coherence_data(program: Program, result: Result, execution: Execution, moments: Sequence[Moment]) -> dict[str, Any]:
    """The same for the one witness of `coherence` or `ghosts`."""
    witness = (
        result.violation if isinstance(result, Coherence) else result.shortage if isinstance(result, Ghosts) else None
    )
    lines = list(details(result))
    why = lines[: lines.index("Execution")] if "Execution" in lines else lines
    steps = _steps(program, witness.steps if witness else (), execution, moments)
    verdict = "unsafe" if steps else "unknown" if result.reason else "safe"
    return {"line": 0, "text": headline(result), "verdict": verdict, "why": "\n".join(why), "steps": steps}


def _steps(program: Program, steps: Sequence[Step], execution: Execution, moments: Sequence[Moment]) -> list[Any]:
    told = SourceSteps.of(program, execution)
    places = {id(step): index for index, step in enumerate(told.steps)}
    during: dict[int | None, list[Moment]] = {}
    for moment in moments if steps else ():
        during.setdefault(places.get(id(told.step_of[moment.event])), []).append(moment)
    return [
        plain(step)
        | {
            "text": step_text(step),
            "state": _state(during[index][-1]) if index in during else [],
            "remarks": [remark for moment in during.get(index, ()) for remark in remarks_at(moment)],
        }
        for index, step in enumerate(steps)
    ]


def _state(moment: Moment) -> list[tuple[str, str]]:
    state = state_at(moment)
    return [("", REJECT)] if state is None else [(name, component_text(name, texts)) for name, texts in state.items()]


def _terms(story: Story) -> list[dict[str, Any]]:
    """The terms that the failing test is about, nearest first. A term that is computed twice is two."""
    event = story.deciding_event()
    pending: list[Origin] = [origin.made() for origin in story.provenance.read[event]] if event is not None else []
    tested, numbers, terms = {origin.value for origin in pending}, dict[str, int](), []
    for origin in pending:
        if origin.value not in numbers and len(numbers) < _MAX_TERMS:
            numbers[origin.value] = len(numbers)
            terms.append(origin)
            pending += [source.made() for source in origin.sources]
    return [
        {
            "label": f"{term.symbol} = {story.provenance.element(term.value)}",
            "step": story.told.place(term.event)[1] if term.is_computed else None,
            "sources": [numbers[source.value] for source in map(Origin.made, term.sources) if source.value in numbers],
            "tested": term.value in tested,
        }
        for term in terms
    ]
