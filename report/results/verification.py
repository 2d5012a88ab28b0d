"""The result of `verify`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from ...engine.executions.witness import ONLY_WHEN_SET, Counterexample, Step
from ..layout import indented, painted
from ..witness_text import counterexample_lines, step_lines
from .base import NO, UNDECIDED, YES, Result

Verdict = Literal["safe", "unsafe", "unknown"]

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
    """`invariants` are pairs of a loop's line and a condition. `no_certificate` says why one was not made."""

    verdict: Verdict
    assertions: tuple[AssertionResult, ...] = ()
    counterexample: Counterexample | None = field(default=None, metadata=ONLY_WHEN_SET)
    warnings: tuple[str, ...] = ()
    advice: tuple[str, ...] = field(default=(), metadata=ONLY_WHEN_SET)
    invariants: tuple[tuple[int, str], ...] | None = field(default=None, metadata=ONLY_WHEN_SET)
    certificate: str | None = field(default=None, repr=False)
    no_certificate: str | None = field(default=None, metadata=ONLY_WHEN_SET)

    @property
    def status(self) -> int:
        return _STATUS[self.verdict]

    def to_json(self) -> dict[str, Any]:
        data = super().to_json()
        del data["certificate"]
        if self.invariants is not None:
            data["invariants"] = [{"line": line, "invariant": text} for line, text in self.invariants]
        return data

    def _headline(self) -> str:
        return self.verdict

    def _details(self, colour: bool) -> Iterator[str]:
        if not self.assertions:
            yield self.reason or "there is no assertion to check"
        safe_accesses = [assertion for assertion in self.assertions if assertion.access and assertion.verdict == "safe"]
        others = [assertion for assertion in self.assertions if not assertion.access or assertion.verdict != "safe"]
        for assertion in sorted(others, key=lambda assertion: assertion.verdict != "unsafe"):
            verdict = painted(assertion.verdict, _STATUS[assertion.verdict], colour)
            yield f"line {assertion.line}: {assertion.text}" if assertion.line else assertion.text
            yield f"  {verdict}{_how(assertion)}"
            if assertion.counterexample:
                yield from indented(counterexample_lines(assertion.counterexample))
            if assertion.doubt:
                yield from indented(["", "Execution", *indented(step_lines(assertion.doubt)), ""])
        for method, count in Counter(assertion.method for assertion in safe_accesses).items():
            yield f"{count} {'other ' * any(a.access for a in others)}access{'es' * (count > 1)} to the heap"
            yield f"  {painted('safe', YES, colour)}, proved by {method}"
        if self.advice:
            yield from ["You can try to", *(f"  - {advice}" for advice in self.advice)]
        if self.invariants == ():
            yield "There is no loop to give an invariant for."
        elif self.invariants:
            yield from ["Invariants", *(f"  line {line}: {text}" for line, text in self.invariants)]


def _how(assertion: AssertionResult) -> str:
    if assertion.verdict == "unknown":
        return f": {assertion.reason}"
    if assertion.verdict == "unsafe":
        return f"{': ' + assertion.fault if assertion.fault else ''}, found by {assertion.method}"
    return f", proved by {assertion.method}" + (
        "; vacuous: no feasible execution gets here" if assertion.vacuous else ""
    )
