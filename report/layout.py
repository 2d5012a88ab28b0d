"""Laying text out for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

_COLOURS = ("32", "31", "31", "33")
"""For each exit status."""


def painted(text: str, status: int, colour: bool) -> str:
    return f"\033[1;{_COLOURS[status]}m{text}\033[0m" if colour else text


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" if line else "" for line in lines)


def table(rows: Sequence[Sequence[str]], widest: int = 60) -> list[str]:
    """Aligned columns. A cell longer than `widest` sticks out, so that it does not push all other rows aside."""
    columns = zip(*rows, strict=True)
    widths = [max((len(cell) for cell in column if len(cell) <= widest), default=0) for column in columns]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def under(variants: Sequence[str]) -> str:
    return f" (under {', '.join(variants)})" if variants else ""


def wrapped(condition: str) -> list[str]:
    return [condition]
