"""The result of `equiv`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ...engine.executions.frozen import ONLY_WHEN_SET
from ...engine.executions.witness import Model, Side, Step
from ..layout import indented, painted, wrapped
from ..side_by_side import side_by_side
from ..witness_text import model_lines, values_text
from .base import NO, UNDECIDED, YES, Result, Style

Verdict = Literal["equivalent", "different", "unknown"]

_STATUS = {"equivalent": YES, "different": NO, "unknown": UNDECIDED}


@dataclass(frozen=True)
class Execution:
    """What one version did. `output` is the first result or global that differs, and `part` is where that begins."""

    steps: tuple[Step, ...]
    outputs: Mapping[str, str]
    output: Side
    part: Side


@dataclass(frozen=True)
class Difference:
    """Both versions were run on `model`, from `inputs`. `name` is that of the first output that differs."""

    inputs: Mapping[str, str]
    name: str
    old: Execution
    new: Execution
    model: Model


@dataclass(frozen=True)
class Relation:
    """What holds each time that the aligned program is at these lines of the two files."""

    old: tuple[int, ...]
    new: tuple[int, ...]
    invariant: str


@dataclass(frozen=True)
class ProcedureResult:
    """`vacuous` is true if there is no input on which both end. `emitted` is the aligned program."""

    name: str
    verdict: Verdict
    method: str | None = None
    vacuous: bool | None = None
    difference: Difference | None = field(default=None, metadata=ONLY_WHEN_SET)
    reason: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    invariants: tuple[Relation, ...] | None = field(default=None, metadata=ONLY_WHEN_SET)
    emitted: str | None = field(default=None, metadata=ONLY_WHEN_SET)


@dataclass(frozen=True, kw_only=True)
class Equivalence(Result):
    """`file` names both versions, and `old` and `new` each. `no_certificate` says why one was not made."""

    verdict: Verdict
    old: str
    new: str
    procedures: tuple[ProcedureResult, ...] = ()
    warnings: tuple[str, ...] = ()
    certificate: str | None = field(default=None, repr=False)
    no_certificate: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    rejected: str | None = field(default=None, metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return NO if self.rejected else _STATUS[self.verdict]

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        del data["certificate"]
        return data

    def _headline(self) -> str:
        return f"{self.verdict}, but {self.rejected}" if self.rejected else self.verdict

    def _details(self, style: Style) -> Iterator[str]:
        if not self.procedures:
            yield from super()._details(style)
        for procedure in sorted(self.procedures, key=lambda procedure: procedure.verdict != "different"):
            verdict = painted(procedure.verdict, _STATUS[procedure.verdict], style.colour)
            yield f"{procedure.name}: {verdict}{_how(procedure)}"
            if procedure.difference:
                yield from indented(self._difference(procedure.difference, style.full))
            for relation in procedure.invariants or ():
                yield f"  at {_lines(self.old, relation.old)} and {_lines(self.new, relation.new)}:"
                yield from indented(indented(wrapped(relation.invariant)))
            if procedure.invariants == ():
                yield "  There is no loop to give an invariant for."

    def _difference(self, difference: Difference, full: bool) -> Iterator[str]:
        name, old, new = difference.name, difference.old, difference.new
        sides = (("old", self.old, old), ("new", self.new, new))
        yield from ["", f"From {values_text(difference.inputs) or 'any input'}, `{name}` ends up as"]
        yield from (f"  {label}  {side.output.value} = {side.output.term}" for label, _, side in sides)
        yield "They part at"
        for label, file, side in sides:
            where = f"on line {side.part.line} of {file}" if side.part.line else "from the start"
            yield f"  {label}  {side.part.term}, {where}"
        shown = [[step for step in side.steps if full or step.relevant] for side in (old, new)]
        parts = [None if side.part.step is None else side.steps[side.part.step] for side in (old, new)]
        count, total = sum(map(len, shown)), len(old.steps) + len(new.steps)
        yield "Executions" + f": the {count:,} of {total:,} steps that `{name}` depends on" * (count < total)
        yield from indented(side_by_side((self.old, self.new), shown, parts))
        yield from ["Data model", *indented(model_lines(difference.model)), ""]


def _how(procedure: ProcedureResult) -> str:
    if procedure.verdict == "unknown":
        return f": {procedure.reason}"
    how = f", {'proved' if procedure.verdict == 'equivalent' else 'found'} by {procedure.method}"
    return how + "; vacuous: there is no input on which both end" * bool(procedure.vacuous)


def _lines(file: str, lines: tuple[int, ...]) -> str:
    return f"{file}:{', '.join(map(str, lines))}" if lines else f"no loop of {file}"
