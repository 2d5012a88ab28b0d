"""The answers to the three questions. All of these are public."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ..engine.witness import Counterexample, Shortage, Step, Violation
from ..frontend.errors import InputError

Verdict = Literal["safe", "unsafe", "unknown"]

YES, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3


def status_of(answer: bool | None) -> int:
    return UNDECIDED if answer is None else YES if answer else NO


@dataclass(frozen=True)
class Stats:
    """`evaluated` transitions went to clingo, in `rounds` groundings; the others were remembered or trivial."""

    states: int
    transitions: int
    evaluated: int
    rounds: int
    seconds: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`variants` names the rule variants in force. `reason` says why there is no answer, if there is none."""

    file: str
    variants: tuple[str, ...] = ()
    reason: str | None = None
    stats: Stats | None = field(default=None, compare=False, repr=False)

    @property
    def status(self) -> int:
        """The command line's exit status for this result."""
        return BAD_INPUT

    def to_json(self) -> dict[str, Any]:
        from .serialise import result_json

        return result_json(self)

    def __str__(self) -> str:
        from .text import result_text

        return result_text(self)

    def _repr_html_(self) -> str:
        from .notebook import result_html

        return result_html(self)


@dataclass(frozen=True)
class AssertionResult:
    """`method` says what settled it. `vacuous` is None if it is not known whether any execution gets there.

    `doubt` is, for an unknown one, the execution that could not be ruled out in general. The violations that
    variants define have one result together, whose line is 0 unless one is found.
    """

    line: int
    column: int
    text: str
    verdict: Verdict
    method: str | None = None
    vacuous: bool | None = None
    counterexample: Counterexample | None = None
    reason: str | None = None
    doubt: tuple[Step, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Verification(Result):
    """`invariants` are pairs of a loop's line and a condition. `no_certificate` says why one was not made."""

    verdict: Verdict
    assertions: tuple[AssertionResult, ...] = ()
    counterexample: Counterexample | None = None
    warnings: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    invariants: tuple[tuple[int, str], ...] | None = None
    certificate: str | None = field(default=None, repr=False)
    no_certificate: str | None = None

    @property
    def status(self) -> int:
        return {"safe": YES, "unsafe": NO, "unknown": UNDECIDED}[self.verdict]


@dataclass(frozen=True, kw_only=True)
class Coherence(Result):
    coherent: bool | None
    violation: Violation | None = None

    @property
    def status(self) -> int:
        return status_of(self.coherent)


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
    shortage: Shortage | None = None
    emitted: str | None = None
    not_emitted: str | None = None

    @property
    def status(self) -> int:
        return status_of(None if self.reason else self.min_ghosts is not None)


@dataclass(frozen=True, kw_only=True)
class Failure(Result):
    """In a batch, the result of a file that could not be used."""

    error: str
    line: int | None = None
    column: int | None = None


def failure(file: str, error: InputError) -> Failure:
    place = (error.line, error.column) if error.file == file else (None, None)
    return Failure(file=file, error=str(error) if error.file else f"{file}: {error}", line=place[0], column=place[1])
