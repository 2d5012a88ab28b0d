"""Advice for a syntax error in a .up file: what the user was probably reaching for."""

from __future__ import annotations

import re

from ..parsing.syntax_errors import foreign_statement

_BY_WHAT_FOLLOWS = {
    r"\+\+|--|[-+*/]=": "there is no arithmetic: use a function, as in `i := succ(i);`",
    r"\[": "there are no arrays: for `a[i]` write `select(a, i)`, and for `a[i] := v` write `a := store(a, i, v);`",
    r"\.|->": "there are no fields: for `p.next` write `next(p)`",
    r"[-+*/%^]": "there is no arithmetic: use a function, as in `x := plus(y, 1);`",
    r"[<>≤≥]": "there is no order: use a relation, as in `less(x, y)`",
    r"\?": "there is no `c ? a : b`: use an `if` statement",
    r"[\"“]": "there are no strings: use a constant, as in `const unique hello;`",
}


def hint(before: str, rest: str, expected: set[str]) -> str | None:
    word = match[0] if (match := re.search(r"[\w']+(?=\s*$)", before[-200:])) else ""
    assignment_expected = {"COMMA", "LPAR"} <= expected and "EQUAL" not in expected and "RPAR" not in expected
    if advice := foreign_statement(before):
        return advice
    if assignment_expected and word in ("var", "procedure", "function", "type"):
        return "variables and functions need no declaration; a Boogie file must end in .bpl"
    if assignment_expected and word in ("requires", "ensures"):
        return "a contract stands between a procedure's head and its body, with no `;`"
    if assignment_expected and rest.startswith("="):
        return "assignment is written `:=`, as in `x := y;`"
    if rest.startswith(":=") and "EQUAL" in expected and "SEMICOLON" not in expected:
        return "a condition compares with `=`"
    if rest.startswith(("invariant", "modifies")):
        return "this is not needed: invariants and changed globals are worked out for you"
    if advice := next((text for pattern, text in _BY_WHAT_FOLLOWS.items() if re.match(pattern, rest)), None):
        return advice
    if "SEMICOLON" in expected and "NAME" not in expected and re.match(r"\w", rest):
        return "is a `;` missing after the statement before?"
    if "RBRACE" in expected and not rest.strip():
        return "a `{` is never closed"
    return None
