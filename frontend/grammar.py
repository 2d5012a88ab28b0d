"""Running lark, and turning its complaints into errors that a person can act on."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Callable
from functools import partial
from threading import get_ident
from typing import Any

import lark
from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from .errors import InputError, Position
from .source import UNDECODABLE, Source

Hints = Callable[[str, str, set[str]], str | None]
"""From the text before the error, the text from there on, and the expected terminals, to advice."""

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


def build_parser(grammar: str, builder: object) -> Lark:
    """An LALR parser for a grammar of this folder, which calls `builder`'s methods as it reduces."""
    folder = os.path.dirname(__file__)
    with open(os.path.join(folder, grammar), encoding="utf-8") as file:
        text = file.read()
    build = partial(Lark, text, parser="lalr", lexer="basic", transformer=builder)
    # Building the tables costs more than most verifications, so they are kept beside the bytecode.
    version = f"{sys.implementation.cache_tag}-{lark.__version__}-{zlib.crc32(text.encode()):08x}"
    tables = os.path.join(folder, "__pycache__", f"{grammar}.{version}.tables")
    if os.access(tables, os.R_OK):
        return build(cache=tables)
    # lark writes in place, and another process must never read half a file.
    draft = f"{tables}.{os.getpid()}-{get_ident()}"
    try:
        os.makedirs(os.path.dirname(tables), exist_ok=True)
        open(draft, "wb").close()
    except OSError:
        return build()
    parser = build(cache=draft)
    os.replace(draft, tables)
    return parser


def position(token: Token) -> Position:
    return Position(token.line or 1, token.column or 1)


def run_parser(parser: Lark, source: Source, hints: Hints) -> Any:
    try:
        return parser.parse(source.text)
    except UnexpectedCharacters as error:
        raise _syntax_error(parser, source, error.pos_in_stream or 0, error.char, hints) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise _syntax_error(parser, source, error.token.end_pos or 0, None, hints) from None
        raise _syntax_error(parser, source, error.token.start_pos or 0, str(error.token), hints) from None


def _syntax_error(parser: Lark, source: Source, offset: int, found: str | None, hints: Hints) -> InputError:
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
