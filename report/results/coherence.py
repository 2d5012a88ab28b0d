"""The results of `coherence` and `ghosts`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...engine.coherence.violations import Shortage, Violation
from ...engine.executions.frozen import ONLY_WHEN_SET
from ...frontend.errors import counted
from ..coherence_text import shortage_lines, violation_lines
from .base import Result, Style, status_of


@dataclass(frozen=True, kw_only=True)
class Coherence(Result):
    coherent: bool | None
    violation: Violation | None = field(default=None, metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return status_of(self.coherent)

    def _headline(self) -> str:
        return {True: "coherent", False: "not coherent", None: "undecided"}[self.coherent]

    def _details(self, style: Style) -> Iterator[str]:
        yield from super()._details(style)
        if self.violation:
            yield from violation_lines(self.violation)


@dataclass(frozen=True, kw_only=True)
class Ghosts(Result):
    """With `k` the answer is `k_coherent`, and without it `min_ghosts`.

    `shortage` shows that one ghost fewer than the least, or the most that were allowed, will not do. `emitted` is the
    program with its ghost assignments, and `not_emitted` says why there is none although it was asked for.
    """

    k: int | None
    max_ghosts: int
    decided: bool
    k_coherent: bool | None = None
    min_ghosts: int | None = None
    shortage: Shortage | None = field(default=None, metadata=ONLY_WHEN_SET)
    emitted: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    not_emitted: str | None = field(default=None, metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return status_of(None if self.reason else self.min_ghosts is not None)

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        for key in ("k", "k_coherent") if self.k is None else ("max_ghosts",):
            del data[key]
        return data

    def _headline(self) -> str:
        if not self.decided:
            return "undecided"
        if self.k is not None:
            return f"{'' if self.k_coherent else 'not '}{self.k}-coherent"
        if self.min_ghosts is None:
            return f"not k-coherent for any k up to {self.max_ghosts}"
        return f"needs {counted(self.min_ghosts, 'ghost')}" if self.min_ghosts else "coherent, needs no ghost"

    def _details(self, style: Style) -> Iterator[str]:
        yield from super()._details(style)
        if self.not_emitted:
            yield self.not_emitted
        elif self.shortage:
            yield from shortage_lines(self.shortage)
