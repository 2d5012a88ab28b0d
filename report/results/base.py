"""What all results share. Each kind of result has a file beside this one, which also says how it reads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...engine.executions.frozen import ONLY_WHEN_SET
from ...frontend.errors import InputError, counted
from ..layout import indented, painted, under
from ..serialise import plain

YES, NO, BAD_INPUT, UNDECIDED = 0, 1, 2, 3


class Style(NamedTuple):
    """With `full`, a text has every step of every execution."""

    colour: bool = False
    full: bool = False


def status_of(answer: bool | None) -> int:
    return UNDECIDED if answer is None else YES if answer else NO


@dataclass(frozen=True)
class Stats:
    """`evaluated` transitions went to clingo, in `rounds` groundings; the others were remembered or trivial.

    `never_fired` has the variants' rules whose body was never true, each as `file:line`.
    """

    states: int
    transitions: int
    evaluated: int
    rounds: int
    seconds: Mapping[str, float]
    never_fired: tuple[str, ...] = field(default=(), metadata=ONLY_WHEN_SET)


@dataclass(frozen=True, kw_only=True)
class Result:
    """`variants` names the rule variants in force. `reason` says why there is no answer, if there is none."""

    file: str
    variants: tuple[str, ...] = ()
    reason: str | None = field(default=None, metadata=ONLY_WHEN_SET)
    stats: Stats | None = field(default=None, compare=False, repr=False)

    @property
    def status(self) -> int:
        """The command line's exit status for this result."""
        return BAD_INPUT

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = plain(self)
        del data["stats"]
        data["variants"] = data.pop("variants")
        return data

    def __str__(self) -> str:
        return self.text()

    def text(self, *, full: bool = False) -> str:
        """What the command line prints. `full` is its flag --full."""
        return result_text(self, Style(full=full))

    def _repr_html_(self) -> str:
        from ..notebook import result_html, warnings_html

        shown = result_html(self.file, self._headline(), self.status, self.variants, self._details(Style()))
        return shown + warnings_html(getattr(self, "warnings", ()))

    def _headline(self) -> str:
        return "error"

    def _details(self, style: Style) -> Iterator[str]:
        if self.reason:
            yield self.reason


@dataclass(frozen=True, kw_only=True)
class Failure(Result):
    """In a batch, the result of a file that could not be used."""

    error: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return self.error

    def _details(self, style: Style) -> Iterator[str]:
        yield self.error


def failure(file: str, error: InputError) -> Failure:
    place = (error.line, error.column) if error.file == file else (None, None)
    return Failure(file=file, error=str(error) if error.file else f"{file}: {error}", line=place[0], column=place[1])


def headline(result: Result) -> str:
    """The answer in a few words."""
    return result._headline()


def details(result: Result) -> Iterator[str]:
    return result._details(Style())


def result_text(result: Result, style: Style) -> str:
    head = f"{result.file}: {painted(headline(result), result.status, style.colour)}{under(result.variants)}"
    return "\n".join([head, *indented(result._details(style))])


def stats_text(stats: Stats) -> str:
    counts = f"{stats.states:,} states, {stats.transitions:,} transitions ({stats.evaluated:,} by clingo)"
    phases = ", ".join(f"{phase} {seconds:.3f} s" for phase, seconds in stats.seconds.items())
    idle = f"\n  rules that never fired: {', '.join(stats.never_fired)}" if stats.never_fired else ""
    return f"{counts}, {counted(stats.rounds, 'round')}; {phases}{idle}"
