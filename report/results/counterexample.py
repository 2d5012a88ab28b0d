"""An execution that fails, and how it reads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...engine.executions.frozen import ONLY_WHEN_SET
from ...engine.executions.witness import Cause, Model, Step
from ..layout import indented
from ..witness_text import cause_lines, heap_lines, model_lines, stack_lines, step_lines

PARTS_HERE = "they part here"


@dataclass(frozen=True)
class Counterexample:
    """An execution that fails at `line`. `stack` has the calls still open, outermost first.

    `model` can be None only for an execution too long to write out, whose feasibility then follows from its coherence.
    """

    line: int
    steps: tuple[Step, ...]
    stack: tuple[Step, ...]
    model: Model | None
    cause: Cause | None = field(default=None, metadata=ONLY_WHEN_SET)

    def __str__(self) -> str:
        return "\n".join(witness_lines(self, (), full=False, has_room=True))

    def _repr_html_(self) -> str:
        from ..notebook import witness_html

        return witness_html(cause_lines(self.cause), self.steps, list(_closing_lines(self)))


def witness_lines(found: Counterexample | None, doubt: Sequence[Step], full: bool, has_room: bool) -> Iterator[str]:
    """For a failed check, or for an open one."""
    yield from cause_lines(found.cause if found else None)
    if not has_room:
        yield "--full shows its execution"
    else:
        yield from _execution_lines(found, full) if found else ["Execution", *indented(step_lines(doubt))]


def _execution_lines(counterexample: Counterexample, full: bool) -> Iterator[str]:
    steps, parts = counterexample.steps, counterexample.cause.parts if counterexample.cause else ()
    shown = [step for step in steps if full or step.relevant]
    left_out = f": the {len(shown):,} of {len(steps):,} steps that the failure depends on" * (len(shown) < len(steps))
    marks = [(steps[part.step], PARTS_HERE) for part in parts if part.step is not None]
    yield from [f"Execution{left_out}", *indented(step_lines(shown, marks)), *_closing_lines(counterexample)]


def _closing_lines(counterexample: Counterexample) -> Iterator[str]:
    yield from stack_lines(counterexample.stack)
    if counterexample.steps and (heap := counterexample.steps[-1].heap):
        yield from ["Heap at the failure", *indented(heap_lines(heap))]
    if counterexample.model is None:
        yield "It is too long to run on a model. It is coherent, so the automaton's acceptance proves it feasible."
    else:
        yield from ["Data model", *indented(model_lines(counterexample.model))]
