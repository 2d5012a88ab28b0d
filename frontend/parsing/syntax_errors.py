"""Explaining a text that does not parse."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from ..errors import InputError
from ..source import UNDECODABLE, Source
from .tables import Tables

Hints = Callable[[str, str, set[str]], str | None]
"""From the text before an error, the text from there on, and the expected terminals, to advice."""

_TERMINAL_NAMES = {
    "$END": "the end of the file",
    "NAME": "a name",
    "NUMERAL": "a numeral",
    "EQUAL": "`=`",
    "UNEQUAL": "`!=`",
    "BANG": "`!`",
    "_AND": "`&&`",
    "_OR": "`||`",
    "_IMPLIES": "`==>`",
}
_UNMENTIONED = {
    "AND",
    "OR",
    "NOT",
    "YIELD",
    "ASYNC",
    "PAR",
    "DIV",
    "MOD",
    "CONCATENATION",
    "SUBTYPE",
    "CODE",
    "OPEN",
    "_IFF",
}
"""Other spellings, and what is parsed only to be refused."""

_ALSO_NAMES = {"FORALL", "UNIQUE", "GLOBAL", "REQUIRES", "ENSURES", "BREAK", "CONTINUE", "RETURN", "GOTO"}

_FOREIGN_STATEMENTS = {
    "for": "there is no `for` loop: write `i := first; while (more(i)) { …; i := next(i); }`",
    "foreach": "there is no `foreach` loop: write `i := first; while (more(i)) { …; i := next(i); }`",
    "do": "there is no `do` loop: write `while (true) { …; if (!c) { break; } }`",
    "repeat": "there is no `repeat` loop: write `while (true) { …; if (c) { break; } }`",
    "switch": "there is no `switch`: write a chain of `if (…) { … } else if (…) { … }`",
    "match": "there is no `match`: write a chain of `if (…) { … } else if (…) { … }`",
    "elif": "write `else if`",
}


def syntax_error(
    tables: Tables, source: Source, text: str, tokens: Iterator[tuple[str, int, int]], hints: Hints
) -> InputError:
    """`tokens` has the kind, start and end of each token of `text`."""
    stack, read_to = [0], 0
    kind, start, end = next(tokens)
    while _shift(tables, stack, kind):
        read_to = end
        kind, start, end = next(tokens)
    offset = read_to if kind == "$END" else start
    found, rest, place = text[start:end], text[offset:], source.position(offset)
    if found == UNDECODABLE:
        return source.error("this character is not valid UTF-8", place, "save the file as UTF-8")
    if rest.startswith("/*"):
        return source.error("this comment is never closed", place, "end it with `*/`")
    # The state's own list is that of a merged LALR state, and has too many.
    expected = {name for name in tables.states[stack[-1]] if name.isupper() and _shift(tables, list(stack), name)}
    names = {name: f"`{text}`" for name, text in tables.spellings.items()} | _TERMINAL_NAMES
    mentioned = expected - _UNMENTIONED - (_ALSO_NAMES if "NAME" in expected else set())
    wanted = sorted({names[name] for name in mentioned if name in names})
    wanted = ["a term or a condition"] if {"NAME", "NUMERAL", "TRUE"} <= expected and "RPAR" not in expected else wanted
    choices = wanted[0] if len(wanted) == 1 else f"{', '.join(wanted[:-1])} or {wanted[-1]}"
    shown = names[kind] if kind == "$END" else f"`{found[:40]}`" if found.isprintable() else ascii(found)
    return source.error(f"syntax error: expected {choices}, found {shown}", place, hints(text[:offset], rest, expected))


def _shift(tables: Tables, stack: list[int], terminal: str) -> bool:
    """Take the terminal on the stack of states, if it can come next. If not, the stack stays as it is."""
    kept, pushed = len(stack), list[int]()

    def top() -> int:
        return pushed[-1] if pushed else stack[kept - 1]

    while (action := tables.states[top()].get(terminal)) is not None:
        if action >= 0:
            stack[kept:] = [*pushed, action]
            return True
        name, length = tables.rules[~action][:2]
        kept -= max(0, length - len(pushed))
        del pushed[max(0, len(pushed) - length) :]
        pushed.append(tables.states[top()][name])
        if top() == tables.last:
            return True
    return False


def foreign_statement(before: str) -> str | None:
    """Advice, if the statement that an error is in starts with a keyword of another language."""
    started = re.search(r"(?:^|[;{}])\s*(\w+)\b(?!\s*(?:,|:=))[^;{}]*$|\b(for)\s*\([^()]*$", _tail(before))
    return _FOREIGN_STATEMENTS.get(started[1] or started[2]) if started else None


def _tail(before: str) -> str:
    return re.sub(r"(//|#)[^\n]*|/\*.*?\*/", " ", before[-2000:], flags=re.DOTALL)
