"""The result of `trace`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...engine.executions.frozen import ONLY_WHEN_SET
from ..layout import indentation, table
from ..notation import components_text
from ..terms import Term
from .base import NO, YES, Result, Style

REJECT = "reject: no data model runs the execution this far"


@dataclass(frozen=True)
class TraceRow:
    """`letter` is as in the source, and `action` as in queries. `state` is None once the automaton has rejected."""

    line: int
    depth: int
    letter: str
    action: Term
    state: Mapping[str, tuple[str, ...]] | None
    notes: tuple[str, ...]
    atoms: tuple[str, ...] = field(default=(), metadata=ONLY_WHEN_SET)


@dataclass(frozen=True, kw_only=True)
class Trace(Result):
    """`execution` says in words which one it is. It `lacks_ghosts` if those asked for cannot make it coherent."""

    execution: str
    trace: tuple[TraceRow, ...]
    lacks_ghosts: bool = False

    @property
    def status(self) -> int:
        return NO if self.lacks_ghosts else YES

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        del data["lacks_ghosts"]
        return data

    def _headline(self) -> str:
        return self.execution

    def _details(self, style: Style) -> Iterator[str]:
        cells = [("line", "letter", "state after it")]
        for row in self.trace:
            state = REJECT if row.state is None else components_text(row.state)
            cells.append((str(row.line), indentation(row.depth) + row.letter, state))
            cells += [("", "", f"! {note}") for note in row.notes]
            cells += [("", "", f"  {atom}") for atom in row.atoms]
        yield from table(cells)
