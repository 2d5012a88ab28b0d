"""Reading ground ASP terms back from their text."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...frontend.facts import quoted

STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_TOKEN = re.compile(rf'{STRING.pattern}|[^(),"]*\(|\)|[^(),"]+')
_ESCAPE = re.compile(r"\\(.)")


class Function(NamedTuple):
    """An identifier, a compound term, or with no name a tuple."""

    name: str
    arguments: tuple[Term, ...] = ()


Term = int | str | Function


def read_term(text: str) -> Term:
    names: list[str] = []
    stack: list[list[Term]] = [[]]
    for token in _TOKEN.findall(text):
        if token[0] == '"':
            stack[-1].append(_ESCAPE.sub(lambda found: "\n" if found[1] == "n" else found[1], token[1:-1]))
        elif token[-1] == "(":
            names.append(token[:-1])
            stack.append([])
        elif token == ")":
            arguments = tuple(stack.pop())
            stack[-1].append(Function(names.pop(), arguments))
        else:
            stack[-1].append(int(token) if token.lstrip("-").isdigit() else Function(token))
    return stack[0][0]


def read_function(text: str) -> Function:
    term = read_term(text)
    return term if isinstance(term, Function) else Function("", (term,))


def read_fact(text: str) -> tuple[Function, Term]:
    """The kind and the values of a state's fact."""
    kind, values = read_function(f"({text})").arguments
    return kind if isinstance(kind, Function) else Function(term_text(kind)), values


def is_tuple(term: Term) -> bool:
    return isinstance(term, Function) and not term.name


def leaves(values: Term) -> list[Term]:
    """The values in nested pairs, left to right."""
    if isinstance(values, Function) and not values.name:
        return [leaf for part in values.arguments for leaf in leaves(part)]
    return [values]


def term_text(term: Term) -> str:
    if isinstance(term, Function):
        inner = ",".join([term_text(argument) for argument in term.arguments])
        if not term.name:
            return f"({inner}{',' if len(term.arguments) == 1 else ''})"
        return f"{term.name}({inner})" if term.arguments else term.name
    return quoted(term) if isinstance(term, str) else str(term)
