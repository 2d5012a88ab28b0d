"""Executions and models as text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..engine.executions.witness import Counterexample, Heap, Model, Step
from ..frontend.syntax import is_literal
from .layout import indented, table

_WIDTH = 100
_MAX_INDENT = 20


def step_text(step: Step) -> str:
    if step.kind == "folded":
        return f"{step.text}  [{step.outcome} folded]"
    label = {"call": "call ", "return": "return to "}.get(step.kind, "")
    return f"{label}{step.text}" + (f"  -> {step.outcome}" if step.outcome else "")


def values_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def indentation(step: Step) -> str:
    return "  " * step.depth if step.depth <= _MAX_INDENT else "  " * _MAX_INDENT + f"[{step.depth}] "


def step_lines(steps: Sequence[Step], marks: Iterable[tuple[Step | None, str]] = ()) -> list[str]:
    """`marks` put a remark beside some of the steps."""
    remarks: dict[int, list[str]] = {}
    for step, remark in marks:
        remarks.setdefault(id(step), []).append(remark)
    width = max((len(str(step.line)) for step in steps), default=0)
    return table(
        [
            (
                f"{step.line:>{width}}",
                indentation(step) + step_text(step),
                f"<- {'; '.join(remarks[id(step)])}" if id(step) in remarks else values_text(step.values),
            )
            for step in steps
        ]
    )


def stack_lines(stack: Sequence[Step]) -> list[str]:
    return ["Call stack", *(f"  line {step.line}: {step.text}" for step in stack)] if stack else []


def counterexample_lines(counterexample: Counterexample) -> Iterator[str]:
    yield from ["", "Execution", *indented(step_lines(counterexample.steps)), *stack_lines(counterexample.stack)]
    if counterexample.steps and (heap := counterexample.steps[-1].heap):
        yield from ["Heap at the failure", *indented(heap_lines(heap))]
    if counterexample.model is None:
        yield "It is too long to run on a model. It is coherent, so the automaton's acceptance proves it feasible."
    else:
        yield from ["Data model", *indented(model_lines(counterexample.model))]
    yield ""


def heap_lines(heap: Heap) -> list[str]:
    """A line for each cell, and one for null if a variable is null."""
    contents = {cell: values_text(fields) for cell, fields in heap.cells.items()} | dict.fromkeys(heap.freed, "freed")
    rows = []
    for cell in dict.fromkeys([*sorted(contents, key=lambda name: (len(name), name)), *heap.variables.values()]):
        holders = [name for name, value in heap.variables.items() if value == cell]
        rows.append((cell, contents.get(cell, ""), f"<- {', '.join(holders)}" if holders else ""))
    return table(rows) or ["empty"]


def model_lines(model: Model) -> list[str]:
    sections = [("start", [f"{name} = {value}" for name, value in model.start.items() if not is_literal(name)])]
    for name, rows in model.functions.items():
        sections.append((name, [f"{name}({', '.join(key)}) = {value}" for key, value in rows.items()]))
    for name, truths in model.relations.items():
        sections.append((name, [f"{'' if holds else '!'}{name}({', '.join(key)})" for key, holds in truths.items()]))
    sections += [(f"call {n}", [values_text(values)]) for n, values in enumerate(model.locals, 1) if values]
    sections += [
        ("alloc", list(model.allocations or ())),
        ("havoc", list(model.havocs)),
        ("*", [str(choice).lower() for choice in model.choices]),
    ]
    lines = [(label if i == 0 else "", line) for label, items in sections for i, line in enumerate(_wrapped(items))]
    return table(lines) or ["any model will do"]


def _wrapped(items: Sequence[str]) -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) < _WIDTH - 20:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    return lines
