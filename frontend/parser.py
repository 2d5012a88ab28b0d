"""Running the LALR tables that lark compiles from a grammar.

Importing lark and building the tables takes longer than most verifications. So the tables are kept beside the bytecode,
and lark is loaded only to make them and to explain a syntax error.
"""

from __future__ import annotations

import marshal
import os
import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from threading import get_ident
from typing import Any, NamedTuple

from .errors import Position
from .source import Source

Reduction = tuple[str, int, list[tuple[int, bool] | None], str, bool]
"""A rule's name and length, its children, the method that builds it, and whether an only child stands for it."""

Tables = tuple[str, dict[str, str], list[dict[str, int]], list[Reduction], int, int]
"""The scanner, keywords, actions (a state to shift to, or ~n to reduce by rule n), rules, first and last state."""

Hints = Callable[[str, str, set[str]], str | None]
"""From the text before an error, the text from there on, and the expected terminals, to advice."""

_FOLDER = os.path.dirname(__file__)
_TABLE_FORMAT = 1


class Token(NamedTuple):
    type: str
    value: str
    position: Position


class Parser:
    """For a grammar file of this folder. `builder` has a method for each rule, which gets the rule's children."""

    def __init__(self, file_name: str, builder: object, hints: Hints) -> None:
        with open(os.path.join(_FOLDER, file_name), encoding="utf-8") as file:
            self.grammar = file.read()
        scanner, self.keywords, self.states, rules, self.first, self.last = _tables(file_name, self.grammar)
        self.scanner = re.compile(scanner)
        self.rules = [
            (name, length, children, None if name[0] == "_" else getattr(builder, method, None), is_optional)
            for name, length, children, method, is_optional in rules
        ]
        self.hints = hints

    def parse(self, source: Source) -> Any:
        text, states, rules = source.text, self.states, self.rules
        stack: list[int] = [self.first]
        values: list[Any] = []
        line, line_start = 1, 0
        for match in self.scanner.finditer(text):
            kind = match.lastgroup or ""
            word, start = match[kind], match.start(kind)
            if newlines := text.count("\n", match.start(), start):
                line, line_start = line + newlines, text.rfind("\n", 0, start) + 1
            kind = "$END" if kind == "END" else self.keywords.get(word, kind)
            while (action := states[stack[-1]].get(kind)) is not None and action < 0:
                name, length, children, build, is_optional = rules[~action]
                base = len(values) - length
                built = _children(values, base, children)
                del values[base:], stack[base + 1 :]
                values.append(built[0] if is_optional and len(built) == 1 else build(built) if build else built)
                stack.append(states[stack[-1]][name])
                if stack[-1] == self.last:
                    return values[0]
            if action is None:
                break
            stack.append(action)
            values.append(Token(kind, word, Position(line, start - line_start + 1)))
        from .grammar import syntax_error

        raise syntax_error(self.grammar, source, self.hints)


def _children(values: list[Any], base: int, children: list[tuple[int, bool] | None]) -> list[Any]:
    built: list[Any] = []
    for child in children:
        if child is None or not child[1]:
            built.append(child and values[base + child[0]])
        elif built:
            built += values[base + child[0]]
        else:
            # Taking over the list of a left-recursive rule keeps long sequences linear.
            built = values[base + child[0]]
    return built


def _tables(file_name: str, grammar: str) -> Tables:
    version = f"{sys.implementation.cache_tag}-{_TABLE_FORMAT}-{zlib.crc32(grammar.encode()):08x}"
    path = os.path.join(_FOLDER, "__pycache__", f"{file_name}.{version}.tables")
    with suppress(OSError, ValueError, EOFError), open(path, "rb") as file:
        stored: Tables = marshal.loads(file.read())
        return stored
    from .grammar import compiled

    tables, draft = compiled(grammar), f"{path}.{os.getpid()}-{get_ident()}"
    with suppress(OSError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(draft, "wb") as out:
            out.write(marshal.dumps(tables))
        os.replace(draft, path)
    return tables
