"""What lark does for us: compile a grammar to LALR tables, and explain a text that does not parse."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from lark import Lark, UnexpectedCharacters, UnexpectedToken

from .errors import InputError, Position
from .parser import Hints, Reduction, Tables
from .source import UNDECODABLE, Source

_TERMINAL_NAMES = {
    "$END": "the end of the file",
    "NAME": "a name",
    "NUMERAL": "a numeral",
    "EQUAL": "`=`",
    "UNEQUAL": "`!=`",
    "BANG": "`!`",
    "_AND": "`&&`",
    "_OR": "`||`",
    "_IMPLIES": "`=>`",
}
_SYNONYMS = {"AND", "OR", "NOT", "TRUTH_SYMBOL"}


@cache
def lark_parser(grammar: str) -> Lark:
    return Lark(grammar, parser="lalr", lexer="basic")


def compiled(grammar: str) -> Tables:
    parser = lark_parser(grammar)
    table = parser.parse_interactive("").parser_state.parse_conf
    numbers = {rule: number for number, rule in enumerate(parser.rules)}
    states = [
        {str(symbol): to if action.name == "Shift" else ~numbers[to] for symbol, (action, to) in row.items()}
        for _, row in sorted(table.states.items())
    ]
    # lark's order: priority first, and then the longest possible match.
    terminals = sorted(parser.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value)))
    patterns = {str(terminal.name): terminal.pattern.to_regexp() for terminal in terminals}
    ignored = "|".join(patterns.pop(name) for name in parser.ignore_tokens)
    words = {t.pattern.value: str(t.name) for t in terminals if t.pattern.type == "str"}
    keywords = {word: name for word, name in words.items() if re.fullmatch(patterns["NAME"], word)}
    tokens = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items() if name not in keywords.values())
    # The last two always match, so the scanner never backs into a comment.
    scanner = rf"(?:{ignored})*(?:{tokens}|(?P<END>\Z)|(?P<STRAY>[\s\S]))"
    return scanner, keywords, states, list(map(_reduction, parser.rules)), table.start_state, table.end_state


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


def syntax_error(grammar: str, source: Source, hints: Hints) -> InputError:
    parser = lark_parser(grammar)
    try:
        parser.parse(source.text)
    except UnexpectedCharacters as error:
        return _explained(parser, source, error.pos_in_stream or 0, error.char, hints)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            return _explained(parser, source, error.token.end_pos or 0, None, hints)
        return _explained(parser, source, error.token.start_pos or 0, str(error.token), hints)
    raise AssertionError("lark accepts a text that its tables reject")


def _explained(parser: Lark, source: Source, offset: int, found: str | None, hints: Hints) -> InputError:
    before, rest = source.text[:offset], source.text[offset:]
    place = Position(before.count("\n") + 1, offset - before.rfind("\n"))
    if found == UNDECODABLE:
        return source.error("this character is not valid UTF-8", place, "save the file as UTF-8")
    if rest.startswith("/*"):
        return source.error("this comment is never closed", place, "end it with `*/`")
    expected = _acceptable(parser, before)
    wanted = sorted(_describe(parser, name) for name in expected - _SYNONYMS)
    choices = wanted[0] if len(wanted) == 1 else f"{', '.join(wanted[:-1])} or {wanted[-1]}"
    shown = "the end of the file" if found is None else f"`{found[:40]}`" if found.isprintable() else ascii(found)
    return source.error(f"syntax error: expected {choices}, found {shown}", place, hints(before, rest, expected))


def _acceptable(parser: Lark, prefix: str) -> set[str]:
    """The terminals that can follow `prefix`. lark's own list is that of a merged LALR state, and has too many."""
    reader = parser.parse_interactive(prefix)
    reader.exhaust_lexer()
    table = reader.parser_state.parse_conf
    accepted = set()
    for terminal in (name for name in table.states[reader.parser_state.position] if name.isupper()):
        stack = list(reader.parser_state.state_stack)
        while terminal in table.states[stack[-1]]:
            action, rule = table.states[stack[-1]][terminal]
            if action.name == "Shift":
                accepted.add(terminal)
                break
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table.states[stack[-1]][rule.origin.name][1])
            if stack[-1] == table.end_state:
                accepted.add(terminal)
                break
    return accepted


def _describe(parser: Lark, terminal: str) -> str:
    return _TERMINAL_NAMES.get(terminal) or f"`{parser.get_terminal(terminal).pattern.value}`"
