"""The one error that bad input raises, and how it points into a file."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

_EXCERPT_WIDTH = 100


class Position(NamedTuple):
    line: int
    column: int


NOWHERE = Position(0, 0)
"""The position of syntax that was made, not read from a file."""


class InputError(Exception):
    """A program, rule file, query or option that cannot be used. `line` and `column` count from 1."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        source_line: str | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(message, file, line, column, source_line, hint)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.source_line = source_line
        self.hint = hint

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        lines = [f"{place}: {self.message}" if place else self.message]
        if self.source_line is not None and self.column is not None:
            start = max(0, self.column - _EXCERPT_WIDTH + 20)
            shown = self.source_line[start : start + _EXCERPT_WIDTH]
            lines.append("  " + "".join(char if char.isprintable() else " " for char in shown))
            lines.append("  " + " " * (self.column - 1 - start) + "^")
        if self.hint:
            lines.append(f"hint: {self.hint}")
        return "\n".join(lines)


def suggestion(word: str, known: Iterable[str], likeness: float = 0.5) -> str | None:
    """A hint that names the nearest known word, if one is near."""
    from difflib import get_close_matches

    matches = get_close_matches(word, sorted(known), n=1, cutoff=likeness)
    return f"did you mean `{matches[0]}`?" if matches else None


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
