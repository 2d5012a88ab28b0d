"""Compiling a grammar to LALR tables with lark.

After a change to a grammar, `python -m uninterp.frontend.parsing.compiler` writes its tables.json again.
"""

from __future__ import annotations

import json
import re
from typing import Any

from lark import Lark

from .tables import Reduction, Tables, checksum, grammar_text, packed, tables_path

GRAMMARS = ("up", "boogie", "unint")


def lark_parser(grammar: str) -> Lark:
    return Lark(grammar, parser="lalr", lexer="basic")


def compiled(grammar: str) -> Tables:
    parser = lark_parser(grammar)
    # lark's order: priority first, and then the longest possible match.
    terminals = sorted(parser.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value)))
    patterns = {str(terminal.name): terminal.pattern.to_regexp() for terminal in terminals}
    ignored = "|".join(patterns.pop(name) for name in parser.ignore_tokens)
    spellings = {str(t.name): t.pattern.value for t in terminals if t.pattern.type == "str"}
    keywords = {word: name for name, word in spellings.items() if re.fullmatch(patterns["NAME"], word)}
    tokens = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items() if name not in keywords.values())
    # The last two always match, so the scanner never backs into a comment.
    scanner = rf"(?:{ignored})*(?:{tokens}|(?P<END>\Z)|(?P<STRAY>[\s\S]))"
    states, last = _states(parser)
    return Tables(checksum(grammar), scanner, keywords, spellings, states, list(map(_reduction, parser.rules)), last)


def _states(parser: Lark) -> tuple[list[dict[str, int]], int]:
    """The rows of the table and the last state, numbered breadth first: lark's own numbers vary from run to run."""
    table = parser.parse_interactive("").parser_state.parse_conf
    rules = {rule: number for number, rule in enumerate(parser.rules)}
    numbers, pending, rows = {table.start_state: 0}, [table.start_state], []
    for state in pending:
        row = {}
        for symbol, (action, to) in sorted(table.states[state].items()):
            if action.name == "Shift" and to not in numbers:
                numbers[to] = len(numbers)
                pending.append(to)
            row[str(symbol)] = numbers[to] if action.name == "Shift" else ~rules[to]
        rows.append(row)
    return rows, numbers[table.end_state]


def _reduction(rule: Any) -> Reduction:
    """How lark would build the rule's children: no punctuation, None for a missing [part], and _rules spliced in."""
    symbols = iter(enumerate(rule.expansion))
    children: list[tuple[int, bool] | None] = []
    for is_missing in rule.options.empty_indices or [False] * len(rule.expansion):
        index, symbol = (0, None) if is_missing else next(symbols)
        if symbol is None:
            children.append(None)
        elif not (symbol.is_term and symbol.filter_out):
            children.append((index, not symbol.is_term and symbol.name.startswith("_")))
    origin = str(rule.origin.name)
    return (
        origin,
        len(rule.expansion),
        children,
        str(rule.alias or origin),
        bool(rule.options.expand1 and not rule.alias),
    )


def tables_text(language: str) -> str:
    return json.dumps(packed(compiled(grammar_text(language))), separators=(",", ":")) + "\n"


if __name__ == "__main__":
    for name in GRAMMARS:
        text = tables_text(name)
        with open(tables_path(name), "w", encoding="ascii") as file:
            file.write(text)
