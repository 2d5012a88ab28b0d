"""Reading the Boogie subset into a syntax tree, and refusing the rest by name."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from .. import syntax as ast
from ..errors import InputError, Position
from ..parsing.builder import TreeBuilder
from ..parsing.parser import Parser, Token
from ..source import Source
from .scopes import Body, Declaration, Function, to_module

_COMMENT = re.compile(r"//[^\n]*|/\*[\s\S]*?\*/")
_KEYWORDS = "goto|call|return|break|axiom|implementation|invariant|free|where|old|then|extends|int|real|bv\\d+"
_OUTSIDE = {
    "a quantifier (`{}`)": r"(?<![\w.$#'])(?:forall|exists|lambda)(?![\w.$#'])",
    "`{}`": rf"(?<![\w.$#'])(?:{_KEYWORDS})(?![\w.$#'])",
    "a map (`{}`)": r"\[",
    "an attribute (`{}`)": r"\{:",
    "reverse implication (`{}`)": r"<==(?!>)",
    "arithmetic (`{}`)": r"[-+/%]|<(?!==)=?|(?<!==)>=?|(?<![\w.$#'`~^?\\])(?:\d+|(?:div|mod)\b)|\*(?!\s*\))",
}


class _BoogieBuilder(TreeBuilder):
    def term(self, children: list[Token]) -> ast.Name:
        return self.names(children)[0]

    def equivalence(self, children: list[Any]) -> ast.Junction:
        return ast.Junction("<==>", (children[0], children[2]), children[0].position)

    def assign(self, children: list[Any]) -> ast.Assign:
        return ast.Assign(children[0], children[1], children[0][0].position)

    requires = TreeBuilder.assume

    def sorts(self, children: list[Any]) -> list[Declaration]:
        return [Declaration("type", name, name) for name in children[0]]

    def typed(self, children: list[Any]) -> list[Declaration]:
        return [Declaration("variable", name, self.term(children[1:])) for name in children[0]]

    def variables(self, groups: list[list[Declaration]]) -> list[Declaration]:
        return [declaration for group in groups for declaration in group]

    formals = locals = variables

    def constants(self, children: list[Any]) -> list[Declaration]:
        kind = "unique" if children[0] else "constant"
        return [declaration._replace(kind=kind) for declaration in self.variables(children[1:])]

    def slot(self, tokens: list[Token]) -> ast.Name:
        return self.term(tokens[-1:])

    result = slot
    slots = contract = TreeBuilder.terms

    def function(self, children: list[Any]) -> list[Function]:
        return [Function(self.term(children[:1]), children[1], children[2])]

    def modifies(self, children: list[Any]) -> None:
        return None

    def procedure(self, children: list[Any]) -> list[Body]:
        name, inputs, outputs, contract, local, body = children
        requires = [clause for clause in contract if isinstance(clause, ast.Assume)]
        ensures = [clause for clause in contract if isinstance(clause, ast.Assert)]
        declared = [d._replace(kind="input") for d in inputs] + (outputs or []) + local
        return [Body(declared, (*requires, *body, *ensures), name.position)]

    def start(self, groups: list[list[Any]]) -> list[Any]:
        return [item for group in groups for item in group]


@cache
def parser() -> Parser:
    return Parser("boogie", _BoogieBuilder(), _hint)


def read_boogie(source: Source) -> ast.Module:
    _refuse_what_lies_outside(source)
    try:
        items = parser().parse(source)
    except InputError as error:
        raise _named(error) from None
    return to_module(items, source)


def _refuse_what_lies_outside(source: Source) -> None:
    code = _COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), source.text).partition("/*")[0]
    found = [(match, what) for what, pattern in _OUTSIDE.items() if (match := re.search(pattern, code))]
    if found:
        match, what = min(found, key=lambda pair: pair[0].start())
        before = code[: match.start()]
        place = Position(before.count("\n") + 1, len(before) - before.rfind("\n"))
        raise source.error(f"{what.format(match[0])} is outside the supported subset of Boogie", place)


def _named(error: InputError) -> InputError:
    """A syntax error whose hint names a construct is a refusal of that construct."""
    if error.hint is None or not error.hint.startswith("a "):
        return error
    message = f"{error.hint} is outside the supported subset of Boogie"
    return InputError(message, error.file, error.line, error.column, error.source_line)


def _hint(before: str, rest: str, expected: set[str]) -> str | None:
    declarations = re.findall(r"\b(?:function|procedure|type|var|const)\b", _COMMENT.sub("", before))
    last = declarations[-1] if declarations else ""
    if last == "function" and rest.startswith("{"):
        return "a function with a body"
    if last == "procedure" and rest.startswith(";") and "LBRACE" in expected:
        return "a procedure without a body"
    if last == "type" and rest.startswith("="):
        return "a type synonym"
    if re.match(r"if\b", rest) and "TRUE" in expected:
        return "a conditional expression (`if`)"
    if re.match(r":(?!=)", rest):
        return "a label"
    return "assignment is written `:=`, and equality `==`" if rest.startswith("=") else None
