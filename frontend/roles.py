"""Giving each name of a program one role and one arity, and keeping its expressions to a sane depth."""

from __future__ import annotations

from typing import NamedTuple

from . import syntax as ast
from .axioms import SHIPPED_AXIOMS
from .errors import Position, counted
from .limits import MAX_ARITY, MAX_NESTING
from .source import Source
from .walks import parts, subexpressions

_APPLIED = ("function", "relation")


class _Use(NamedTuple):
    role: str
    arity: int | None
    position: Position


class Roles:
    """`variables` has those of the procedure or law at hand. `has_booleans` is set once a truth is used as a value."""

    def __init__(self, module: ast.Module, source: Source) -> None:
        self.module = module
        self.source = source
        self.uses: dict[str, _Use] = {}
        self.globals = {name for name, _ in module.globals}
        self.has_booleans = False
        self.variables: dict[str, None] = {}

    def arities(self, role: str) -> dict[str, int]:
        defined = self.module.definitions
        return {name: use.arity or 0 for name, use in self.uses.items() if use.role == role and name not in defined}

    def use(self, name: str, role: str, arity: int | None, position: Position) -> None:
        first = self.uses.get(name)
        if first is None:
            if arity is not None and arity > MAX_ARITY:
                raise self.source.error(f"`{name}` has more than the limit of {MAX_ARITY} arguments", position)
            self.uses[name] = _Use(role, arity, position)
        elif first.role == "procedure" and role in _APPLIED:
            hint = f"a call is a statement of its own, as in `x := {name}(…);`"
            raise self.source.error(f"a call of `{name}` cannot stand inside a term or a condition", position, hint)
        elif first.role != role and not (first.role in _APPLIED and role in _APPLIED):
            message = f"`{name}` is used as a {role} here, but as a {first.role} on line {first.position.line}"
            raise self.source.error(message, position)
        elif first.arity != arity:
            here = counted(arity or 0, "argument")
            message = f"`{name}` has {here} here, but {first.arity} on line {first.position.line}"
            raise self.source.error(message, position)
        elif first.role != role:
            self.has_booleans = True

    def is_constant(self, name: str) -> bool:
        return name in self.uses and self.uses[name].role == "constant"

    def targets(self, names: tuple[ast.Name, ...], what: str) -> None:
        seen = set()
        for name, position in names:
            if self.is_constant(name) or (name in self.globals and what != "target"):
                problem = "be assigned" if what == "target" else f"be a {what}"
                kind = "global" if name in self.globals else "constant"
                raise self.source.error(f"`{name}` is a {kind}, so it cannot {problem}", position)
            if name in seen:
                raise self.source.error(f"the {what} `{name}` is repeated", position)
            seen.add(name)
            self.use(name, "variable", None, position)
            self.variables[name] = None

    def descend(self, depth: int, position: Position) -> int:
        if depth >= MAX_NESTING:
            raise self.source.error(f"this is nested deeper than the limit of {MAX_NESTING} levels", position)
        return depth + 1

    def values(self, values: tuple[ast.Expression, ...], depth: int, may_be_any: bool = False) -> None:
        for value in values:
            is_any = isinstance(value, ast.Truth) and value.value is None
            if is_any and not may_be_any:
                raise self.source.error("`*` cannot stand inside a term", value.position, "write `x := *;` first")
            if not (_is_data(value) or is_any):
                self.has_booleans = True
            self.expression(value, depth)

    def expression(self, expression: ast.Expression, depth: int) -> None:
        match expression:
            case ast.Name(name, position):
                self.name(name, position)
            case ast.Apply(function, arguments, position):
                self.use(function, "function", len(arguments), position)
                self.values(arguments, self.descend(depth, position))
            case ast.Equality(left, right, _, _, False):
                self.values((left, right), depth)
            case ast.Relation(relation, arguments, position):
                self.use(relation, "relation", len(arguments), position)
                self.values(arguments, depth)
            case ast.Flag(name, position):
                if ast.is_numeral(name):
                    raise self.source.error("a numeral is not a condition", position, "write `true` or `false`")
                self.has_booleans = True
                self.name(name, position)
            case _:
                for part in parts(expression):
                    self.expression(part, self.descend(depth, expression.position))

    def name(self, name: str, position: Position) -> None:
        if name not in self.variables:
            is_constant = ast.is_numeral(name) or self.is_constant(name)
            self.use(name, "constant" if is_constant else "variable", None, position)
            if not is_constant:
                self.variables[name] = None

    def require_depth(self, expression: ast.Expression, depth: int = 0) -> None:
        for part in parts(expression):
            self.require_depth(part, self.descend(depth, expression.position))

    def axioms_and_laws(self) -> tuple[tuple[ast.Axiom, ...], tuple[ast.Law, ...]]:
        """`axiom P(c)` is a law if the program has such a relation and constant. Otherwise P is the name of one."""
        axioms, laws = [], list(map(self.law, self.module.laws))
        for axiom in self.module.axioms:
            name, symbol, position = axiom
            if name in self.arities("relation") and (self.is_constant(symbol) or ast.is_numeral(symbol)):
                about_a_constant = ast.Relation(name, (ast.Name(symbol, position),), position)
                laws.append(self.law(ast.Law((), about_a_constant, position)))
            else:
                axioms.append(self.shipped_axiom(axiom) if name in SHIPPED_AXIOMS else axiom)
        return tuple(axioms), tuple(laws)

    def law(self, law: ast.Law) -> ast.Law:
        self.variables = {}
        for name, position in law.variables:
            if name in self.variables:
                raise self.source.error(f"the variable `{name}` is repeated", position)
            self.variables[name] = None
        bound = set(self.variables)
        self.expression(law.body, 0)
        for part in subexpressions(law.body):
            if isinstance(part, ast.Truth) and part.value is None:
                raise self.source.error("a law cannot go either way, so it cannot have a `*`", part.position)
            if isinstance(part, ast.Name | ast.Flag) and part.name not in bound and not self.is_constant(part.name):
                hint = f"bind it, as in `axiom forall {part.name} :: …`, or declare `const {part.name};`"
                raise self.source.error(f"`{part.name}` is neither bound nor a constant", part.position, hint)
        return law

    def shipped_axiom(self, axiom: ast.Axiom) -> ast.Axiom:
        law, symbol, position = axiom
        role, arities = SHIPPED_AXIOMS[law]
        self.use(symbol, role, self.uses[symbol].arity if symbol in self.uses else 2, position)
        if self.uses[symbol].arity not in arities or self.uses[symbol].role != role:
            wanted = " or ".join(map(str, arities))
            raise self.source.error(f"`{law}` needs a {role} of {wanted} arguments, which `{symbol}` is not", position)
        if law == "irreflexive" and any(other[:2] == ("reflexive", symbol) for other in self.module.axioms):
            raise self.source.error(f"`{symbol}` cannot be both reflexive and irreflexive", position)
        return axiom


def _is_data(value: ast.Expression) -> bool:
    return _is_data(value.then) if isinstance(value, ast.Conditional) else isinstance(value, ast.Name | ast.Apply)
