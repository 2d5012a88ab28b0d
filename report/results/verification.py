"""The result of `verify`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ...engine.executions.frozen import ONLY_WHEN_SET
from ..layout import indented, painted, wrapped
from .base import NO, UNDECIDED, YES, Result, Style

if TYPE_CHECKING:
    from ...engine.executions.witness import Step
    from .counterexample import Counterexample

Verdict = Literal["safe", "unsafe", "unknown"]

_LINES_BEFORE_BREVITY = 45
"""Once this many are printed, a further failure shows only its cause."""

_STATUS = {"safe": YES, "unsafe": NO, "unknown": UNDECIDED}


@dataclass(frozen=True)
class AssertionResult:
    """`method` says what settled it. `vacuous` is None if it is not known whether any execution gets there.

    `doubt` is, for an unknown one, the execution that could not be ruled out in general. The violations that
    variants define have one result together, whose line is 0 unless one is found.

    Each `access` to a heap (read, write or free) has a result too. If it fails, `fault` says how.
    """

    line: int
    column: int
    text: str
    verdict: Verdict
    method: str | None = None
    vacuous: bool | None = None
    counterexample: Counterexample | None = field(default=None, metadata=ONLY_WHEN_SET)
    reason: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    doubt: tuple[Step, ...] = field(default=(), metadata=ONLY_WHEN_SET)
    access: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    fault: str | None = field(default=None, metadata=ONLY_WHEN_SET)


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """`invariants` are pairs of a loop's line and a condition. `no_certificate` says why one was not made.

    `rejected` says why a safe program does not pass in strict mode.
    """

    verdict: Verdict
    assertions: tuple[AssertionResult, ...] = ()
    counterexample: Counterexample | None = field(default=None, metadata=ONLY_WHEN_SET)
    warnings: tuple[str, ...] = ()
    advice: tuple[str, ...] = field(default=(), metadata=ONLY_WHEN_SET)
    invariants: tuple[tuple[int, str], ...] | None = field(default=None, metadata=ONLY_WHEN_SET)
    certificate: str | None = field(default=None, repr=False)
    no_certificate: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    rejected: str | None = field(default=None, metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return NO if self.rejected else _STATUS[self.verdict]

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        del data["certificate"]
        if self.invariants is not None:
            data["invariants"] = [{"line": line, "invariant": text} for line, text in self.invariants]
        return data

    def _headline(self) -> str:
        return f"{self.verdict}, but {self.rejected}" if self.rejected else self.verdict

    def _details(self, style: Style) -> Iterator[str]:
        if not self.assertions:
            yield self.reason or "there is no assertion to check"
        safe_accesses = [assertion for assertion in self.assertions if assertion.access and assertion.verdict == "safe"]
        others = [assertion for assertion in self.assertions if not assertion.access or assertion.verdict != "safe"]
        lines: list[str] = []
        for assertion in sorted(others, key=lambda assertion: assertion.verdict != "unsafe"):
            lines += _assertion_lines(assertion, style, style.full or len(lines) < _LINES_BEFORE_BREVITY)
        yield from lines
        if safe_accesses:
            count, other = len(safe_accesses), "other " * any(assertion.access for assertion in others)
            methods = dict.fromkeys(assertion.method for assertion in safe_accesses)
            yield f"{count} {other}access{'es' * (count > 1)} to the heap"
            yield f"  {painted('safe', YES, style.colour)}, proved by {max(methods, key=lambda m: len(m or ''))}"
        yield from closing_lines(self)


def closing_lines(result: Verification) -> Iterator[str]:
    if result.advice:
        yield from ["You can try to", *(f"  - {advice}" for advice in result.advice)]
    if result.invariants == ():
        yield "There is no loop to give an invariant for."
    elif result.invariants:
        yield from ["Invariants", *indented(line for pair in result.invariants for line in _invariant_lines(*pair))]


def _invariant_lines(line: int, invariant: str) -> list[str]:
    lines = wrapped(invariant)
    return [f"line {line}: {invariant}"] if len(lines) == 1 else [f"line {line}:", *indented(lines)]


def _assertion_lines(assertion: AssertionResult, style: Style, has_room: bool) -> Iterator[str]:
    yield f"line {assertion.line}: {assertion.text}" if assertion.line else assertion.text
    yield f"  {painted(assertion.verdict, _STATUS[assertion.verdict], style.colour)}{how(assertion)}"
    yield from indented(indented((assertion.reason or "").replace("why: ", "why:; ").split("; ")[1:]))
    if assertion.counterexample or assertion.doubt:
        from .counterexample import witness_lines

        yield from indented(["", *witness_lines(assertion.counterexample, assertion.doubt, style.full, has_room), ""])


def how(assertion: AssertionResult) -> str:
    if assertion.verdict == "unknown":
        return f": {(assertion.reason or '').partition('; ')[0]}"
    if assertion.verdict == "unsafe":
        return f"{': ' + assertion.fault if assertion.fault else ''}, found by {assertion.method}"
    return f", proved by {assertion.method}" + (
        "; vacuous: no feasible execution gets here" if assertion.vacuous else ""
    )
