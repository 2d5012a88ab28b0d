"""Executions and models as text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ..engine.executions.witness import Cause, Heap, Model, Side, Step
from ..frontend.syntax import is_literal
from .layout import indentation, indented, table

_WIDTH = 100


def step_text(step: Step) -> str:
    if step.kind == "folded":
        return f"{step.text}  [{step.outcome} folded]"
    label = {"call": "call ", "return": "return to "}.get(step.kind, "")
    return f"{label}{step.text}" + (f"  -> {step.outcome}" if step.outcome else "")


def values_text(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def step_lines(steps: Sequence[Step], marks: Iterable[tuple[Step | None, str]] = ()) -> list[str]:
    """`marks` put a remark beside some of the steps."""
    remarks: dict[int, str] = {}
    for step, remark in dict.fromkeys((id(step), remark) for step, remark in marks):
        remarks[step] = f"{remarks[step]}; {remark}" if step in remarks else f"<- {remark}"
    width = max((len(str(step.line)) for step in steps), default=0)
    return table(
        [
            (
                f"{step.line:>{width}}",
                indentation(step.depth) + step_text(step),
                "  ".join(filter(None, [values_text(step.values), remarks.get(id(step))])),
            )
            for step in steps
        ]
    )


def stack_lines(stack: Sequence[Step]) -> list[str]:
    return ["Call stack", *(f"  line {step.line}: {step.text}" for step in stack)] if stack else []


def cause_lines(cause: Cause | None) -> list[str]:
    if cause is None:
        return []
    sides = [(side.name or "", *_side_cells(side)) for side in cause.sides]
    lines = [f"Why it fails: {cause.summary}", *indented(table(sides, _WIDTH))]
    if [part.term for part in cause.parts] not in ([], [side.term for side in cause.sides]):
        lines += ["They part at", *indented(table([_side_cells(part) for part in cause.parts], _WIDTH))]
    return lines


def _side_cells(side: Side) -> tuple[str, str]:
    term = side.term if side.value == side.term else f"{side.value} = {side.term}"
    return term, f"from line {side.line}" if side.line else ""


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
