"""Laws that have a well-known name: those with shipped rules, and how to write the others."""

from __future__ import annotations

from . import syntax as ast

SHIPPED_AXIOMS = {
    "commutative": ("function", (2,)),
    "idempotent": ("function", (1, 2)),
    "reflexive": ("relation", (2,)),
    "irreflexive": ("relation", (2,)),
    "symmetric": ("relation", (2,)),
    "transitive": ("relation", (2,)),
}
"""What each one can be said of: a role, and the numbers of arguments."""

WELL_KNOWN_LAWS = {
    "antisymmetric": "forall x, y :: {0}(x, y) && {0}(y, x) => x = y",
    "asymmetric": "forall x, y :: {0}(x, y) => !{0}(y, x)",
    "associative": "forall x, y, z :: {0}({0}(x, y), z) = {0}(x, {0}(y, z))",
    "total": "forall x, y :: {0}(x, y) || {0}(y, x)",
    "connected": "forall x, y :: x = y || {0}(x, y) || {0}(y, x)",
    "trichotomous": "forall x, y :: {0}(x, y) || x = y || {0}(y, x)",
    "euclidean": "forall x, y, z :: {0}(x, y) && {0}(x, z) => {0}(y, z)",
    "functional": "forall x, y, z :: {0}(x, y) && {0}(x, z) => y = z",
    "injective": "forall x, y :: {0}(x) = {0}(y) => x = y",
    "surjective": "forall y :: {0}(preimage(y)) = y",
    "involutive": "forall x :: {0}({0}(x)) = x",
    "involution": "forall x :: {0}({0}(x)) = x",
    "cancellative": "forall x, y, z :: {0}(x, y) = {0}(x, z) => y = z",
    "distributive": "forall x, y, z :: {0}(x, plus(y, z)) = plus({0}(x, y), {0}(x, z))",
    "monotone": "forall x, y :: le(x, y) => le({0}(x), {0}(y))",
}


def as_law(axiom: ast.Axiom, arity: int) -> ast.Law:
    """A shipped axiom, written out."""
    name, symbol, at = axiom
    x, y, z = (ast.Name(variable, at) for variable in "xyz")

    def f(*arguments: ast.Expression) -> ast.Expression:
        return ast.Apply(symbol, arguments, at)

    def r(*arguments: ast.Expression) -> ast.Condition:
        return ast.Relation(symbol, arguments, at)

    laws: dict[str, tuple[tuple[ast.Name, ...], ast.Condition]] = {
        "commutative": ((x, y), ast.Equality(f(x, y), f(y, x), True, at)),
        "idempotent": (
            (x,),
            ast.Equality(f(x, x), x, True, at) if arity == 2 else ast.Equality(f(f(x)), f(x), True, at),
        ),
        "reflexive": ((x,), r(x, x)),
        "irreflexive": ((x,), ast.Not(r(x, x), at)),
        "symmetric": ((x, y), ast.Junction("=>", (r(x, y), r(y, x)), at)),
        "transitive": ((x, y, z), ast.Junction("=>", (ast.Junction("&&", (r(x, y), r(y, z)), at), r(x, z)), at)),
    }
    return ast.Law(*laws[name], at)
