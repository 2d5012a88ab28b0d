"""The result of `rules compare`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...engine.executions.frozen import ONLY_WHEN_SET
from ...engine.executions.witness import Step
from ...frontend.errors import counted
from ..layout import indented, table
from ..witness_text import step_lines
from .base import NO, YES, Result, Style


@dataclass(frozen=True)
class RuleSet:
    """What one set of `rules` says. `automaton` is what its bare automaton finds, without the ladder."""

    rules: str
    verdict: str
    coherence: str
    automaton: str
    states: int | str


@dataclass(frozen=True)
class Disagreement:
    """A shortest execution that two rule sets judge differently, and what each says of it."""

    steps: tuple[Step, ...]
    judgements: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    differ: bool
    difference: Disagreement | None
    sides: tuple[RuleSet, ...]
    warnings: tuple[str, ...] = field(default=(), metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return NO if self.differ else YES

    def _headline(self) -> str:
        return "they differ" if self.differ else "no execution tells them apart"

    def _details(self, style: Style) -> Iterator[str]:
        keys = ("verdict", "coherence", "automaton", "states")
        rows = [(key, *(str(getattr(side, key)) for side in self.sides)) for key in keys]
        yield from table([("", *(side.rules for side in self.sides)), *rows])
        if self.difference:
            steps, judgements = self.difference.steps, self.difference.judgements
            yield f"A shortest execution that tells them apart, of {counted(len(steps), 'step')}"
            yield from indented(step_lines(steps))
            yield from (f"{side.rules}: {judgement}" for side, judgement in zip(self.sides, judgements, strict=True))
