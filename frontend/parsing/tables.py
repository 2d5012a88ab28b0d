"""The form in which a grammar is kept, compiled, beside its source."""

from __future__ import annotations

import os
import zlib
from typing import Any, NamedTuple

Reduction = tuple[str, int, list[tuple[int, bool] | None], str, bool]
"""A rule's name and length, its children, the method that builds it, and whether an only child stands for it."""


class Tables(NamedTuple):
    """`states` map a symbol to a state to shift to, or to ~n to reduce by rule n. Parsing starts in state 0.

    `spellings` has the text of each terminal that has only one.
    """

    checksum: int
    scanner: str
    keywords: dict[str, str]
    spellings: dict[str, str]
    states: list[dict[str, int]]
    rules: list[Reduction]
    last: int


def packed(tables: Tables) -> list[Any]:
    """For JSON. Many states have the same symbols, so each such list is written once."""
    lists: dict[tuple[str, ...], int] = {}
    rows = [[lists.setdefault(tuple(row), len(lists)), *row.values()] for row in tables.states]
    return [list(lists), rows, *tables._replace(states=[])]


def unpacked(data: list[Any]) -> Tables:
    lists, rows, *fields = data
    return Tables(*fields)._replace(states=[dict(zip(lists[row[0]], row[1:], strict=True)) for row in rows])


def tables_path(language: str) -> str:
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), language, "tables.json")


def grammar_text(language: str) -> str:
    with open(os.path.join(os.path.dirname(tables_path(language)), "grammar.lark"), encoding="utf-8") as file:
        return file.read()


def checksum(grammar: str) -> int:
    return zlib.crc32(grammar.encode())
