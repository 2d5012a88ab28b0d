"""One self-contained HTML page: the source, the verdict, and the witness to step through."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from html import escape

from ..engine.executions.execution import Execution
from ..engine.executions.source_steps import SourceSteps
from ..engine.executions.witness import Step
from ..engine.workbench.tracing import Moment
from ..frontend.program import Program
from .layout import under
from .notation import components
from .notebook import COLOURS
from .results.base import Result, details, headline
from .results.coherence import Coherence, Ghosts
from .results.verification import Verification
from .traces import REJECT, Row
from .witness_text import model_lines, step_text, values_text


def witness_steps(result: Result) -> Sequence[Step]:
    if isinstance(result, Verification):
        doubts = (assertion.doubt for assertion in result.assertions if assertion.doubt)
        return result.counterexample.steps if result.counterexample else next(doubts, ())
    if isinstance(result, Coherence) and result.violation:
        return result.violation.steps
    return result.shortage.steps if isinstance(result, Ghosts) and result.shortage else ()


def page(program: Program, result: Result, execution: Execution, moments: Sequence[Moment]) -> str:
    """`moments` may be empty, for an execution too long to show states of."""
    steps = witness_steps(result)
    plain = SourceSteps.of(program, execution)
    owners = {id(step): index for index, step in enumerate(plain.steps)}
    rows = {owners.get(id(plain.step_of[m.event])): Row(plain.step_of[m.event], "", m) for m in moments if steps}
    remarks: dict[int | None, list[str]] = {}
    for moment in moments if steps else ():
        step = plain.step_of[moment.event]
        remarks.setdefault(owners.get(id(step)), []).extend(Row(step, "", moment).remarks())
    data = [
        {
            "line": step.line,
            "depth": step.depth,
            "text": step_text(step),
            "values": values_text(step.values),
            "state": _state(rows.get(index)),
            "remarks": remarks.get(index, []),
        }
        for index, step in enumerate(steps)
    ]
    counterexample = result.counterexample if isinstance(result, Verification) else None
    model = model_lines(counterexample.model) if counterexample and counterexample.model else []
    fields = {
        "file": escape(result.file),
        "answer": escape(headline(result) + under(result.variants)),
        "colour": COLOURS[result.status],
        "summary": escape("\n".join(_summary(result))),
        "source": "".join(f"<li>{escape(line) or ' '}</li>" for line in program.text.rstrip("\n").split("\n")),
        "model": escape("\n".join(model)),
        "steps": json.dumps(data).replace("<", "\\u003c"),
    }
    with open(os.path.join(os.path.dirname(__file__), "page.html"), encoding="utf-8") as template:
        return re.sub(r"\{\{(\w+)\}\}", lambda found: fields[found[1]], template.read())


def _state(row: Row | None) -> list[tuple[str, str]]:
    if row is None:
        return []
    state = row.state()
    if state is None:
        return [("", REJECT)]
    return [(name, (" " if name == "≡" else ", ").join(texts) or "∅") for name, texts in components(state).items()]


def _summary(result: Result) -> list[str]:
    """The text result without its executions and models, which the page shows in its own way."""
    kept, skipping = [], None
    for line in filter(None, details(result)):
        indent = len(line) - len(line.lstrip())
        if line.strip() in ("Execution", "Data model"):
            skipping = indent
        elif skipping is None or indent <= skipping:
            skipping = None
            kept.append(line)
    return kept
