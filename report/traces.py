"""The automata's states along an execution, as text and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..engine.executions.execution import CALL, RETURN, Execution
from ..engine.executions.source_steps import SourceSteps
from ..engine.executions.witness import Step
from ..engine.workbench.tracing import Moment
from ..frontend.printer import letter_text
from ..frontend.program import Program
from .layout import table
from .notation import components, state_text
from .witness_text import indentation

REJECT = "reject: no data model runs the execution this far"


class Row(NamedTuple):
    step: Step
    letter: str
    moment: Moment

    def state(self) -> frozenset[str] | None:
        """The feasibility automaton's state, with the coherence automaton's record of dropped terms."""
        marks = {fact for fact in self.moment.coherence if fact.startswith(("lost(", "lost_above("))}
        return None if self.moment.feasibility is None else self.moment.feasibility | marks

    def remarks(self) -> list[str]:
        notes = [note.partition("(") for note in self.moment.notes]
        found = [f"not coherent: {rest[:-1].replace('_', ' ')}" for kind, _, rest in notes if kind == "incoherent"]
        return found + [f"violation: {rest[:-1]}" for kind, _, rest in notes if kind == "violation"]


def trace_rows(program: Program, execution: Execution, moments: Sequence[Moment]) -> list[Row]:
    """A row for each letter, and for a failure."""
    steps, rows = SourceSteps.of(program, execution).step_of, []
    for moment in moments:
        if moment.event < 0:
            rows.append(Row(Step(1, 1, "", "statement", None, 0, {}), "start", moment))
            continue
        kind, edge, _ = execution[moment.event]
        if moment.letter:
            label = {CALL: "call ", RETURN: "return to "}.get(kind, "") if moment.letter is edge.letter else ""
            rows.append(Row(steps[moment.event], label + letter_text(moment.letter), moment))
        elif edge.ends == "fails":
            rows.append(Row(steps[moment.event], "the assertion fails", moment))
    return rows


def trace_lines(rows: Sequence[Row]) -> list[str]:
    cells = [("line", "letter", "state after it")]
    for row in rows:
        state = row.state()
        cells.append(
            (str(row.step.line), indentation(row.step) + row.letter, REJECT if state is None else state_text(state))
        )
        cells += [("", "", f"! {remark}") for remark in row.remarks()]
        cells += [("", "", f"  {atom}") for atom in row.moment.atoms]
    return table(cells)


def row_json(row: Row) -> dict[str, Any]:
    state = row.state()
    shown = None if state is None else components(state)
    return {
        "line": row.step.line,
        "depth": row.step.depth,
        "letter": row.letter,
        "state": shown,
        "notes": row.remarks(),
    } | ({"atoms": list(row.moment.atoms)} if row.moment.atoms else {})
