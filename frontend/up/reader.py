"""Reading the .up language into a syntax tree."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, partialmethod
from typing import Any, NamedTuple

from .. import syntax as ast
from ..errors import Position
from ..parsing.parser import Parser, Token
from ..source import Source
from .hints import hint

_TRUTH = {"true": True, "⊤": True, "false": False, "⊥": False, "*": None}


class _Declared(NamedTuple):
    keyword: str
    names: tuple[ast.Name, ...]


class Builder:
    """One method for each grammar rule."""

    statements = frozenset(
        [
            "skip",
            "assign",
            "store",
            "call",
            "havoc",
            "assume",
            "assertion",
            "post",
            "branch",
            "loop",
            "jump",
            "finish",
            "goto",
        ]
    )

    def names(self, tokens: list[Token]) -> tuple[ast.Name, ...]:
        return tuple([ast.Name(token.value, token.position) for token in tokens])

    def term(self, children: list[Token]) -> ast.Name:
        token = children[0]
        return ast.Name(token.value.lstrip("0") or "0" if token.type == "NUMERAL" else token.value, token.position)

    def application(self, children: list[Any]) -> ast.Apply:
        return ast.Apply(children[0].value, children[1] or (), children[0].position)

    def expressions(self, children: list[Any]) -> tuple[Any, ...]:
        return tuple(children)

    block = expressions

    def truth(self, children: list[Token]) -> ast.Truth:
        return ast.Truth(_TRUTH[children[0].value], children[0].position)

    def equality(self, children: list[Any]) -> ast.Equality:
        left, sign, right = children
        return ast.Equality(left, right, sign.value in ("=", "=="), left.position)

    def negated(self, children: list[Any]) -> ast.Not:
        return ast.Not(ast.as_condition(children[1]), children[0].position)

    def _junction(self, operator: str, operands: list[ast.Expression]) -> ast.Junction:
        return ast.Junction(operator, tuple(map(ast.as_condition, operands)), operands[0].position)

    conjunction = partialmethod(_junction, "&&")
    disjunction = partialmethod(_junction, "||")
    implication = partialmethod(_junction, "=>")
    equivalence = partialmethod(_junction, "<=>")

    def skip(self, children: list[Token]) -> ast.Skip:
        return ast.Skip(children[0].position)

    def assign(self, children: list[Any]) -> ast.Assign:
        """`x := p(y)` becomes a call during the checks, when it is known whether p is a procedure."""
        return ast.Assign(children[0], children[1], children[0][0].position)

    def call(self, children: list[Any]) -> ast.Call:
        return ast.Call((), children[0].value, children[1] or (), children[0].position)

    def store(self, children: list[Any]) -> ast.Store:
        return ast.Store(self.application(children), children[2], children[0].position)

    def forest(self, children: list[Any]) -> ast.Forest:
        keyword, roots, _, pointers, _, null = children
        return ast.Forest(roots or (), pointers, ast.Name(null.value, null.position), keyword.position)

    def havoc(self, children: list[Any]) -> ast.Havoc:
        return ast.Havoc(children[1], children[0].position)

    def assume(self, children: list[Any]) -> ast.Assume:
        return ast.Assume(ast.as_condition(children[1]), children[0].position)

    def assertion(self, children: list[Any]) -> ast.Assert:
        keyword = "@post:" if children[0].type == "POST" else children[0].value
        return ast.Assert(ast.as_condition(children[1]), children[0].position, keyword)

    post = assertion

    def jump(self, children: list[Token]) -> ast.Jump:
        return ast.Jump(children[0].value, children[0].position)

    def finish(self, children: list[Any]) -> ast.Return:
        """`return(x)` was a call in format 1, and still is if a procedure has that name."""
        return ast.Return(children[1] or (), children[0].position, len(children[1] or ()) == 1)

    def bracketed_finish(self, children: list[Any]) -> ast.Return:
        keyword, *values = children
        return ast.Return((values[0], *values[1]) if values else (), keyword.position, is_bracketed=True)

    def goto(self, children: list[Any]) -> ast.Goto:
        return ast.Goto(children[1], children[0].position)

    def label(self, children: list[Token]) -> ast.Label:
        return ast.Label(children[0].value, children[0].position)

    def arm(self, children: list[Any]) -> ast.Arm:
        return ast.Arm(ast.as_condition(children[1]), children[2], children[0].position)

    def arms(self, children: list[Any]) -> list[ast.Arm]:
        earlier: list[ast.Arm] = children[0] if len(children) == 2 else []
        earlier.append(children[-1])
        return earlier

    def branch(self, children: list[Any]) -> ast.If:
        arms, otherwise = children
        return ast.If(tuple(arms), otherwise or (), arms[0].position)

    def loop(self, children: list[Any]) -> ast.While:
        return ast.While(ast.as_condition(children[1]), children[2], children[0].position)

    def constants(self, children: list[Any]) -> _Declared:
        return _Declared("unique" if children[0] else "const", children[1])

    def globals(self, children: list[Any]) -> _Declared:
        return _Declared("global", children[1])

    def axiom(self, children: list[Any]) -> ast.Axiom | ast.Law:
        forall, variables, body = children
        match variables, body:
            case None, ast.Apply(law, (ast.Name(symbol),), position):
                return ast.Axiom(law, symbol, position)
        return ast.Law(variables or (), ast.as_condition(body), (forall or body).position)

    def contract(self, children: list[Any]) -> list[ast.Assert]:
        return [self.assertion(children[index : index + 2]) for index in range(0, len(children), 2)]

    def procedure(self, children: list[Any]) -> ast.Procedure:
        name, parameters, results, clauses, *body = children
        requires, ensures = (tuple(c for c in clauses if c.keyword == word) for word in ("requires", "ensures"))
        return ast.Procedure(
            name.value, parameters or (), results or (), body[0] if body else None, name.position, requires, ensures
        )

    def start(self, items: list[Any]) -> tuple[ast.Module, list[ast.Forest]]:
        """The module, and every declaration of a forest."""
        groups: dict[object, list[Any]] = defaultdict(list)
        for item in items:
            if isinstance(item, _Declared):
                groups[item.keyword] += item.names
            elif isinstance(item, ast.Axiom | ast.Law | ast.Procedure | ast.Forest):
                groups[type(item)].append(item)
            else:
                groups["post" if isinstance(item, ast.Assert) and item.keyword == "@post:" else "main"].append(item)
        main = ast.Procedure(ast.MAIN, (), (), tuple(groups["main"]), Position(1, 1), (), tuple(groups["post"]))
        module = ast.Module(
            constants=(*groups["const"], *groups["unique"]),
            unique=tuple(dict.fromkeys(name for name, _ in groups["unique"])),
            axioms=tuple(groups[ast.Axiom]),
            procedures=(*groups[ast.Procedure], main),
            laws=tuple(groups[ast.Law]),
            globals=tuple(groups["global"]),
        )
        return module, groups[ast.Forest]


@cache
def parser() -> Parser:
    return Parser("up", Builder(), hint)


def read_up(source: Source) -> ast.Module:
    return with_forest(parser().parse(source), source)


def with_forest(parsed: tuple[ast.Module, list[ast.Forest]], source: Source) -> ast.Module:
    module, forests = parsed
    if len(forests) > 1:
        raise source.error(f"the heap is already declared on line {forests[0].position.line}", forests[1].position)
    return module._replace(forest=forests[0]) if forests else module
