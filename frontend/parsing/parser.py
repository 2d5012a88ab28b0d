"""Running the LALR tables that lark compiles from a grammar.

Importing lark and building the tables takes longer than most verifications, so the tables come with the package.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from ..errors import Position
from ..limits import MAX_STATEMENTS
from ..source import Source
from .syntax_errors import Hints, syntax_error
from .tables import Tables, checksum, grammar_text, tables_path, unpacked


class Token(NamedTuple):
    type: str
    value: str
    position: Position


class Parser:
    """For the grammar in a language's folder. `builder` has a method for each rule, which gets the rule's children.

    The rules that it names in `statements` count toward the limit on those.
    """

    def __init__(self, language: str, builder: Any, hints: Hints) -> None:
        self.tables = _tables(language)
        self.scanner = re.compile(self.tables.scanner)
        self.rules = [
            (name, length, children, None if name[0] == "_" else getattr(builder, method, None), is_optional)
            for name, length, children, method, is_optional in self.tables.rules
        ]
        # Most reductions only pass one operand up a level of precedence.
        self.passing: dict[int | None, str] = {
            ~number: name
            for number, (name, length, children, _, is_optional) in enumerate(self.rules)
            if is_optional and length == 1 and children == [(0, False)]
        }
        self.passed_up = cache(self._passed_up)
        self.statements: frozenset[str] = builder.statements
        self.hints = hints

    def _passed_up(self, below: int, state: int, kind: str) -> int:
        """The state after all such reductions in a row."""
        states = self.tables.states
        while (action := states[state].get(kind)) in self.passing:
            state = states[below][self.passing[action]]
        return state

    def tokens(self, text: str) -> Iterator[tuple[str, int, int]]:
        """The kind, start and end of each."""
        keywords = self.tables.keywords
        for match in self.scanner.finditer(text):
            kind = match.lastgroup or ""
            yield "$END" if kind == "END" else keywords.get(match[kind], kind), match.start(kind), match.end()

    def parse(self, source: Source, text: str | None = None) -> Any:
        """`text` is read in place of the source's own, whose positions it must keep."""
        text = source.text if text is None else text
        states, rules, last, statements = self.tables.states, self.rules, self.tables.last, self.statements
        passing, passed_up = self.passing, self.passed_up
        stack: list[int] = [0]
        values: list[Any] = []
        line, line_start, read_to, allowance = 1, 0, 0, MAX_STATEMENTS
        for kind, start, end in self.tokens(text):
            if newlines := text.count("\n", read_to, start):
                line, line_start = line + newlines, text.rfind("\n", 0, start) + 1
            while (action := states[stack[-1]].get(kind)) is not None and action < 0:
                if action in passing:
                    stack[-1] = passed_up(stack[-2], stack[-1], kind)
                    continue
                name, length, children, build, is_optional = rules[~action]
                if name in statements and (allowance := allowance - 1) < 0:
                    message = f"the program has more than the limit of {MAX_STATEMENTS:,} statements"
                    raise source.error(message, source.position(read_to - 1))
                base = len(values) - length
                built = _children(values, base, children)
                del values[base:], stack[base + 1 :]
                values.append(built[0] if is_optional and len(built) == 1 else build(built) if build else built)
                stack.append(states[stack[-1]][name])
                if stack[-1] == last:
                    return values[0]
            if action is None:
                break
            stack.append(action)
            values.append(Token(kind, text[start:end], Position(line, start - line_start + 1)))
            read_to = end
        raise syntax_error(self.tables, source, text, self.tokens(text), self.hints)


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


def _tables(language: str) -> Tables:
    """A grammar that was edited takes effect at once, at the price of a slower start."""
    with open(tables_path(language), encoding="ascii") as file:
        stored = unpacked(json.load(file))
    grammar = grammar_text(language)
    if stored.checksum == checksum(grammar):
        return stored
    from .compiler import compiled

    return compiled(grammar)
