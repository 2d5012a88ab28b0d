"""Two executions in two columns, with the steps that handle the same values on one row."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from ..engine.executions.witness import Step
from .layout import indentation, table
from .witness_text import step_text, values_text

_WIDEST = 84


def side_by_side(
    titles: Sequence[str], executions: Sequence[Sequence[Step]], parts: Sequence[Step | None]
) -> list[str]:
    """`>` marks the steps at which they part."""
    old, new = ([_cell(step, step is part) for step in steps] for steps, part in zip(executions, parts, strict=True))
    old_keys, new_keys = ([frozenset(step.values.values()) for step in steps] for steps in executions)
    rows = [(f"  {titles[0]}", "|", f"  {titles[1]}")]
    for _, old_start, old_end, new_start, new_end in SequenceMatcher(None, old_keys, new_keys, False).get_opcodes():
        pairs = zip_longest(old[old_start:old_end], new[new_start:new_end], fillvalue="")
        rows += [(left, "|", right) for left, right in pairs]
    return table(rows, _WIDEST)


def _cell(step: Step, parts: bool) -> str:
    values = f"  [{values_text(step.values)}]" if step.values else ""
    return f"{'>' if parts else ' '} {step.line:>3}  {indentation(step.depth)}{step_text(step)}{values}"
