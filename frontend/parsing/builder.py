"""Building syntax trees from the rules that both grammars have."""

from __future__ import annotations

from typing import Any

from .. import syntax as ast
from .parser import Token

_TRUTH = {"true": True, "⊤": True, "false": False, "⊥": False, "*": None}


class TreeBuilder:
    """One method for each grammar rule that the two languages share."""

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
