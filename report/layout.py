"""Laying text out for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

_WIDTH = 80
_MAX_INDENT = 20
_COLOURS = ("32", "31", "31", "33")
"""For each exit status."""


def painted(text: str, status: int, colour: bool) -> str:
    return f"\033[1;{_COLOURS[status]}m{text}\033[0m" if colour else text


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" if line else "" for line in lines)


def table(rows: Sequence[Sequence[str]], widest: int = 60) -> list[str]:
    """Aligned columns. A cell longer than `widest` sticks out, so that it does not push all other rows aside."""
    columns = [column for column in zip(*rows, strict=True) if any(column)]
    rows = list(zip(*columns, strict=True))
    widths = [max((len(cell) for cell in column if len(cell) <= widest), default=0) for column in columns]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def under(variants: Sequence[str]) -> str:
    return f" (under {', '.join(variants)})" if variants else ""


def wrapped(condition: str) -> list[str]:
    """A long condition over several lines. The parts of a bracket that does not fit stand below each other."""
    if len(condition) <= _WIDTH:
        return [condition]
    lines: list[str] = []
    for piece in _pieces(condition):
        sign, _, inner = piece.partition("(")
        if lines and sign.startswith("&&") and len(lines[-1]) + len(piece) < _WIDTH and not lines[-1].startswith(" "):
            lines[-1] += f" {piece}"
        elif len(piece) > _WIDTH and sign in ("", "&& ", "|| ") and inner.endswith(")"):
            first, *rest = wrapped(inner[:-1])
            lines += [f"{sign}({first}", *(" " * (len(sign) + 1) + line for line in rest)]
            lines[-1] += ")"
        else:
            lines.append(piece)
    return lines


def _pieces(condition: str) -> list[str]:
    """Cut before each && and || that is outside all brackets."""
    cuts, depth = [0], 0
    for token in re.finditer(r"[()]|&&|\|\|", condition):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        cuts += [token.start()] if depth == 0 and token[0] != ")" else []
    return [condition[start:end].strip() for start, end in pairwise([*cuts, len(condition)])]


def indentation(depth: int) -> str:
    """For a step within so many calls."""
    return "  " * depth if depth <= _MAX_INDENT else "  " * _MAX_INDENT + f"[{depth}] "
