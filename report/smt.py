"""Spelling SMT-LIB."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable

from ..frontend import syntax as ast


def symbol(role: str, name: object) -> str:
    """The role keeps a user's name apart from SMT-LIB's own, and escapes keep it plain ASCII."""
    return f"{role}." + re.sub(r"[^A-Za-z0-9_]", lambda found: f"~{ord(found[0]):x}~", str(name))


def apply(function: str, arguments: Iterable[str]) -> str:
    joined = " ".join(arguments)
    return f"({function} {joined})" if joined else function


def _junction(operator: str, unit: str, parts: Iterable[str], separator: str) -> str:
    kept = [part for part in dict.fromkeys(parts) if part != unit]
    return unit if not kept else kept[0] if len(kept) == 1 else f"({operator}{separator}{separator.join(kept)})"


def conjunction(parts: Iterable[str], separator: str = " ") -> str:
    return _junction("and", "true", parts, separator)


def disjunction(parts: Iterable[str], separator: str = " ") -> str:
    return _junction("or", "false", parts, separator)


def literal(atom: str, holds: bool) -> str:
    return atom if holds else f"(not {atom})"


def comment(text: str) -> str:
    return "; " + ascii(text)[1:-1].replace("\\'", "'")


def law_text(law: ast.Law, constant: Callable[[str], str], guarded: Collection[str]) -> str:
    """`constant` spells the names that the law does not bind. The `guarded` variables range over their own sort."""
    bound = {name: symbol("any", name) for name, _ in law.variables}

    def term(part: ast.Expression) -> str:
        if isinstance(part, ast.Name):
            return bound.get(part.name) or constant(part.name)
        assert isinstance(part, ast.Apply | ast.Relation)
        return apply(symbol("f", part[0]), map(term, part.arguments))

    def condition(part: ast.Condition) -> str:
        match part:
            case ast.Truth(value):
                return str(value).lower()
            case ast.Equality(left, right, equal):
                return literal(apply("=", [term(left), term(right)]), equal)
            case ast.Not(operand):
                return literal(condition(operand), False)
            case ast.Junction(operator, operands):
                return apply({"&&": "and", "||": "or", "=>": "=>"}[operator], map(condition, operands))
        return term(part)

    variables = " ".join(f"({name} U)" for name in bound.values())
    guards = [apply(symbol("is", sort), [bound[x]]) for x, sort in law.sorted_variables().items() if x in guarded]
    body = f"(=> {conjunction(guards)} {condition(law.body)})" if guards else condition(law.body)
    return f"(forall ({variables}) {body})" if bound else body
