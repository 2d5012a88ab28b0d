"""The automata's states along an execution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ..engine.executions.execution import CALL, RETURN, Execution
from ..engine.executions.frozen import FrozenMap
from ..engine.executions.source_steps import SourceSteps
from ..engine.workbench.tracing import Moment
from ..frontend.facts import letter_term
from ..frontend.printer import letter_text
from ..frontend.program import Program
from .notation import components
from .results.trace import TraceRow
from .terms import Term


def state_at(moment: Moment) -> Mapping[str, tuple[str, ...]] | None:
    """The feasibility automaton's state, with the coherence automaton's record of dropped terms."""
    if moment.feasibility is None:
        return None
    marks = {fact for fact in moment.coherence if fact.startswith(("lost(", "lost_above("))}
    return FrozenMap({name: tuple(texts) for name, texts in components(moment.feasibility | marks).items()})


def remarks_at(moment: Moment) -> tuple[str, ...]:
    notes = [note.partition("(") for note in moment.notes]
    found = [f"not coherent: {rest[:-1].replace('_', ' ')}" for kind, _, rest in notes if kind == "incoherent"]
    return (*found, *(f"violation: {rest[:-1]}" for kind, _, rest in notes if kind == "violation"))


def trace_rows(program: Program, execution: Execution, moments: Sequence[Moment]) -> Iterator[TraceRow]:
    """A row for each letter, and for a failure."""
    steps = SourceSteps.of(program, execution).step_of
    for moment in moments:
        line, depth, text, action = 1, 0, "start", "start"
        if moment.event >= 0:
            (kind, edge, _), letter = execution[moment.event], moment.letter
            if not letter and edge.ends != "fails":
                continue
            label = {CALL: "call ", RETURN: "return to "}.get(kind, "") if letter is edge.letter else ""
            line, depth = steps[moment.event].line, steps[moment.event].depth
            text, action = label + letter_text(letter) if letter else "the assertion fails", letter_term(letter)
        yield TraceRow(line, depth, text, Term(action), state_at(moment), remarks_at(moment), moment.atoms)
