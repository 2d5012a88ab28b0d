"""Reading the .up language into a syntax tree."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from .. import syntax as ast
from ..errors import Position
from ..parsing.parser import Parser, Token
from ..source import Source

_TRUTH = {"true": True, "⊤": True, "false": False, "⊥": False, "*": None}


class _Builder:
    """One method for each grammar rule."""

    statements = frozenset(["skip", "assign", "call", "havoc", "assume", "assertion", "post", "branch", "loop"])

    def names(self, tokens: list[Token]) -> tuple[ast.Name, ...]:
        return tuple([ast.Name(token.value, token.position) for token in tokens])

    def application(self, children: list[Any]) -> ast.Apply:
        return ast.Apply(children[0].value, children[1] or (), children[0].position)

    def terms(self, children: list[Any]) -> tuple[Any, ...]:
        return tuple(children)

    block = terms

    def truth(self, children: list[Token]) -> ast.Truth:
        return ast.Truth(_TRUTH[children[0].value], children[0].position)

    def equality(self, children: list[Any]) -> ast.Equality:
        left, sign, right = children
        return ast.Equality(left, right, sign.value in ("=", "=="), left.position)

    def negated(self, children: list[Any]) -> ast.Not:
        return ast.Not(children[1], children[0].position)

    def conjunction(self, operands: list[ast.Condition]) -> ast.Junction:
        return ast.Junction("&&", tuple(operands), operands[0].position)

    def disjunction(self, operands: list[ast.Condition]) -> ast.Junction:
        return ast.Junction("||", tuple(operands), operands[0].position)

    def implication(self, operands: list[ast.Condition]) -> ast.Junction:
        return ast.Junction("=>", tuple(operands), operands[0].position)

    def havoc(self, children: list[Any]) -> ast.Havoc:
        return ast.Havoc(children[1], children[0].position)

    def assume(self, children: list[Any]) -> ast.Assume:
        return ast.Assume(children[1], children[0].position)

    def assertion(self, children: list[Any]) -> ast.Assert:
        return ast.Assert(children[1], children[0].position)

    def post(self, children: list[Any]) -> ast.Assert:
        return ast.Assert(children[1], children[0].position, is_post=True)

    def arm(self, children: list[Any]) -> ast.Arm:
        return ast.Arm(children[1], children[2], children[0].position)

    def arms(self, children: list[Any]) -> list[ast.Arm]:
        earlier: list[ast.Arm] = children[0] if len(children) == 2 else []
        earlier.append(children[-1])
        return earlier

    def branch(self, children: list[Any]) -> ast.If:
        arms, otherwise = children
        return ast.If(tuple(arms), otherwise or (), arms[0].position)

    def loop(self, children: list[Any]) -> ast.While:
        return ast.While(children[1], children[2], children[0].position)

    def term(self, children: list[Token]) -> ast.Name:
        token = children[0]
        return ast.Name(token.value.lstrip("0") or "0" if token.type == "NUMERAL" else token.value, token.position)

    def relation(self, children: list[Any]) -> ast.Relation:
        return ast.Relation(children[0].value, children[1] or (), children[0].position)

    def skip(self, children: list[Token]) -> ast.Skip:
        return ast.Skip(children[0].position)

    def assign(self, children: list[Any]) -> ast.Assign:
        """`x := p(y)` becomes a call during the checks, when it is known whether p is a procedure."""
        return ast.Assign(children[0], (children[1],), children[0][0].position)

    def call(self, children: list[Any]) -> ast.Call:
        return ast.Call((), children[0].value, children[1] or (), children[0].position)

    def constants(self, children: list[Any]) -> list[ast.Name]:
        return list(children[0])

    def axiom(self, children: list[Any]) -> ast.Axiom | ast.Law:
        forall, variables, body = children
        match variables, body:
            case None, ast.Relation(law, (ast.Name(symbol),), position):
                return ast.Axiom(law, symbol, position)
        return ast.Law(variables or (), body, (forall or body).position)

    def procedure(self, children: list[Any]) -> ast.Procedure:
        name, parameters, results, *body = children
        return ast.Procedure(name.value, parameters or (), results or (), body[0] if body else None, name.position)

    def start(self, items: list[Any]) -> ast.Module:
        constants = [name for item in items if isinstance(item, list) for name in item]
        axioms = [item for item in items if isinstance(item, ast.Axiom)]
        procedures = [item for item in items if isinstance(item, ast.Procedure)]
        statements = [item for item in items if not isinstance(item, list | ast.Axiom | ast.Law | ast.Procedure)]
        statements.sort(key=lambda statement: isinstance(statement, ast.Assert) and statement.is_post)
        main = ast.Procedure(ast.MAIN, (), (), tuple(statements), Position(1, 1))
        laws = tuple(item for item in items if isinstance(item, ast.Law))
        return ast.Module(tuple(constants), (), tuple(axioms), (*procedures, main), laws=laws)


@cache
def parser() -> Parser:
    return Parser("up", _Builder(), _hint)


def read_up(source: Source) -> ast.Module:
    module: ast.Module = parser().parse(source)
    return module


def _hint(before: str, rest: str, expected: set[str]) -> str | None:
    word = match[0] if (match := re.search(r"[\w']+(?=\s*$)", before[-200:])) else ""
    assignment_expected = {"COMMA", "LPAR"} <= expected and "EQUAL" not in expected and "RPAR" not in expected
    if assignment_expected and word in ("var", "procedure", "function", "type"):
        return "variables and functions need no declaration; a Boogie file must end in .bpl"
    if assignment_expected and word == "return":
        return "there is no `return`: assign to the results named after `returns`"
    if assignment_expected and rest.startswith("="):
        return "assignment is written `:=`, as in `x := y;`"
    if rest.startswith(":=") and "EQUAL" in expected:
        return "a condition compares with `=`"
    if re.match(r"[-+*/%^]", rest):
        return "there is no arithmetic: use a function, as in `x := plus(y, 1);`"
    if re.match(r"[<>≤≥]", rest):
        return "there is no order: use a relation, as in `less(x, y)`"
    if re.match(r"[.\[]", rest):
        return "there are no fields or arrays: use a function, as in `next(x)`"
    if "EQUAL" in expected and rest.startswith(")"):
        return "a variable is not a condition: compare it, as in `b = yes`"
    if "NAME" in expected and re.match(r"(true|false)\b", rest):
        return "`true` and `false` are conditions, not values: use two numerals or constants"
    if "SEMICOLON" in expected and "NAME" not in expected and re.match(r"\w", rest):
        return "is a `;` missing after the statement before?"
    if "RBRACE" in expected and not rest.strip():
        return "a `{` is never closed"
    return None
