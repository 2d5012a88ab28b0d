"""Reading a .unint file into a syntax tree. Apart from its head it builds the same statements as .up."""

from __future__ import annotations

from functools import cache
from typing import Any

from .. import syntax as ast
from ..parsing.parser import Parser
from ..source import Source
from ..up.reader import Builder, with_forest


class _Builder(Builder):
    def forest(self, children: list[Any]) -> ast.Forest:
        keyword, roots, pointers, null = children
        return ast.Forest(roots or (), pointers, ast.Name(null.value, null.position), keyword.position)


@cache
def parser() -> Parser:
    return Parser("unint", _Builder(), _hint)


def read_unint(source: Source) -> ast.Module:
    return with_forest(parser().parse(source), source)


def _hint(before: str, rest: str, expected: set[str]) -> str | None:
    if "REACH" in expected:
        return "a .unint file starts with its heap, as in `Reach([x], [next], [NULL])`"
    return "this comment is never closed: end it with `*)`" if before.endswith("(") and rest.startswith("*") else None
