"""The heap along one execution, as boxes and arrows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...engine.executions.witness import Heap, Step
from ..witness_text import step_text
from .dot import FAILURE, Picture, digraph, quoted

_MAX_PANELS = 60
_LEGEND = [
    "Each frame has the heap after its steps. A box is a cell, and a red box is a freed cell.",
    "A blue arrow leads from variables to their cell.",
]


def heap_steps(steps: Sequence[Step], what: str) -> Picture:
    """Steps that change nothing share the frame of the step before them."""
    panels: list[tuple[Heap, list[Step]]] = []
    for step in steps:
        if panels and panels[-1][0] == step.heap:
            panels[-1][1].append(step)
        elif step.heap:
            panels.append((step.heap, [step]))
    lines = ["rankdir=LR; node [shape=box, style=rounded, height=0.3];"]
    shown = panels[-_MAX_PANELS:]
    # Graphviz stacks clusters from the bottom up.
    for number, (heap, own) in reversed(list(enumerate(shown))):
        title = "\n".join(f"line {step.line}: {step_text(step)}" for step in own)
        lines.append(f"subgraph cluster_{number} {{ color=gray; labeljust=l; fontname=Helvetica; fontsize=10;")
        lines += [f"label={quoted(title, flush_left=True)};", *_panel(heap, f"p{number}"), "}"]
    cut = f", in the last {len(shown)} of {len(panels):,} frames" if len(shown) < len(panels) else ""
    return digraph(lines, [f"The heap along {what}{cut}", *_LEGEND])


def _panel(heap: Heap, prefix: str) -> Iterator[str]:
    nodes = {cell: f"{prefix}c{index}" for index, cell in enumerate([*heap.cells, *heap.freed])}
    for cell, fields in heap.cells.items():
        label = "\n".join([cell, *(f"{name} = {value}" for name, value in fields.items() if value not in nodes)])
        yield f"{nodes[cell]} [label={quoted(label)}];"
        yield from (
            f"{nodes[cell]} -> {nodes[to]} [label={quoted(name)}];" for name, to in fields.items() if to in nodes
        )
    yield from (f"{nodes[cell]} [label={quoted(f'{cell} (freed)')}, {FAILURE}];" for cell in heap.freed)
    for index, value in enumerate(dict.fromkeys(heap.variables.values())):
        names = ", ".join(name for name, held in heap.variables.items() if held == value)
        label = names if value in nodes else f"{names} = {value}"
        yield f"{prefix}v{index} [shape=plain, fontcolor=royalblue, label={quoted(label)}];"
        if value in nodes:
            yield f"{prefix}v{index} -> {nodes[value]} [color=royalblue];"
    if not nodes and not heap.variables:
        yield f'{prefix} [shape=plain, label="empty"];'
