"""Telling the locations of a program with a heap from its data, and its fields from its functions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from . import syntax as ast
from .errors import Position
from .source import Source
from .unification import Unifier
from .walks import expressions_in, parts, statements_of

_WORDS = {ast.LOCATION: "a location", ast.DATA: "data"}


def with_locations(
    module: ast.Module, source: Source, applied_in_old: Iterable[ast.Apply | ast.Relation]
) -> ast.Module:
    """With the locations among its `sorts`, and with all the fields of its forest."""
    assert module.forest is not None
    inference = _Inference(module, module.forest, source)
    inference.run()
    sort = inference.sorts.sort
    fields = frozenset(name for name in inference.unary if sort(_cell_of(name)) == ast.LOCATION) | inference.pointers
    for field, _, position in applied_in_old:
        if field in fields:
            hint = f"`{field}(old(x))` is the field now; for its value on entry, pass that as a parameter"
            raise source.error("`old` cannot look into the heap", position, hint)
    locations = {key: ast.LOCATION for key in inference.names if sort(key) == ast.LOCATION}
    locations |= {(None, name): ast.LOCATION for name in (*inference.pointers, ast.ALLOC)}
    return module._replace(sorts={**(module.sorts or {}), **locations}, forest=module.forest._replace(fields=fields))


def _cell_of(function: str) -> Hashable:
    return function, 0


class _Inference:
    """An owner is the name of a procedure, or None in a law."""

    def __init__(self, module: ast.Module, forest: ast.Forest, source: Source) -> None:
        self.module, self.forest, self.source = module, forest, source
        self.sorts = Unifier(source, _WORDS)
        self.pointers = {name for name, _ in forest.pointers}
        self.shared = {name for name, _ in (*module.constants, *module.globals, forest.null)}
        self.procedures = {procedure.name: procedure for procedure in module.procedures}
        stores = (s for procedure in module.procedures for s in statements_of(procedure) if isinstance(s, ast.Store))
        self.stored = {store.target[0] for store in stores}
        self.names: dict[tuple[str | None, str], None] = {}
        self.unary: set[str] = set()

    def key(self, owner: str | None, name: str) -> Hashable:
        name = ast.original(name) or name
        key = (None if name in self.shared else owner, name)
        self.names[key] = None
        return key

    def fix(self, owner: str | None, names: Iterable[ast.Name], sort: str) -> None:
        for name, position in names:
            self.sorts.fix(self.key(owner, name), sort, name, position)

    def run(self) -> None:
        forest = self.forest
        self.fix(ast.MAIN, (forest.null, *forest.roots), ast.LOCATION)
        self.fix(None, (name for name in self.module.constants if name.name != forest.null.name), ast.DATA)
        for procedure in self.module.procedures:
            if procedure.body is None:
                self.fix(procedure.name, (*procedure.parameters, *procedure.results), ast.DATA)
            for statement in statements_of(procedure):
                self.statement(procedure, statement)
        for law in self.module.laws:
            self.fix(None, (name for name in law.variables if name.name not in self.shared), ast.DATA)
            self.expression(None, law.body)
        for _, symbol, position in self.module.axioms:
            if symbol in self.pointers or self.sorts.sort(_cell_of(symbol)) == ast.LOCATION:
                raise self.source.error(f"`{symbol}` is a field, so it cannot have an axiom", position)

    def statement(self, procedure: ast.Procedure, statement: ast.Statement) -> None:
        owner = procedure.name
        match statement:
            case ast.Assign() | ast.Return():
                targets = statement.targets if isinstance(statement, ast.Assign) else procedure.results
                for (name, _), value in zip(targets, statement.values, strict=False):
                    self.flow(self.key(owner, name), name, owner, value)
            case ast.Call(targets, name, arguments):
                callee = self.procedures[name]
                for (formal, _), actual in zip(
                    (*callee.parameters, *callee.results), (*arguments, *targets), strict=True
                ):
                    self.flow(self.key(name, formal), formal, owner, actual)
            case ast.Havoc(targets):
                self.fix(owner, targets, ast.DATA)
            case ast.Free(cell):
                self.require(owner, cell, ast.LOCATION)
            case ast.Store(target, value):
                self.require(owner, parts(target)[0], ast.LOCATION)
                self.require(owner, value, ast.LOCATION if target[0] in self.pointers else ast.DATA)
                self.expression(owner, target)
            case _:
                for condition in expressions_in(statement):
                    self.expression(owner, condition)

    def flow(self, key: Hashable, what: str, owner: str | None, value: ast.Expression) -> None:
        self.sorts.unite(key, self.expression(owner, value), what, value.position)

    def require(self, owner: str | None, term: ast.Expression, sort: str) -> None:
        self.sorts.fix(self.expression(owner, term), sort, _subject(term), term.position)

    def expression(self, owner: str | None, expression: ast.Expression) -> Hashable:
        """The key of its sort."""
        key: Hashable = object()
        sort = ast.DATA
        match expression:
            case ast.Name(name) if not ast.is_literal(name):
                return self.key(owner, name)
            case ast.Flag(name):
                key = self.key(owner, name)
            case ast.Apply(symbol, arguments, position) | ast.Relation(symbol, arguments, position):
                sort = self.application(owner, symbol, arguments, isinstance(expression, ast.Relation), position)
            case ast.Equality(left, right):
                self.flow(self.expression(owner, left), _subject(left), owner, right)
            case _:
                for part in parts(expression):
                    self.expression(owner, part)
        self.sorts.fix(key, sort, _subject(expression), expression.position)
        return key

    def application(
        self, owner: str | None, symbol: str, arguments: tuple[ast.Expression, ...], is_test: bool, position: Position
    ) -> str:
        """The sort of its result. A Boolean field is told from a relation by being assigned somewhere."""
        is_location = symbol in self.pointers or symbol == ast.ALLOC
        if symbol == ast.FREE or (symbol == ast.ALLOC and arguments):
            raise self.source.error("these are written `x := alloc();` and `free(x);`", position)
        if is_location and (is_test or owner is None):
            hint = f"compare it, as in `{symbol}(x) != {self.forest.null.name}`" if is_test else None
            raise self.source.error(f"`{symbol}` gives a location, which cannot stand here", position, hint)
        if len(arguments) == 1 and not is_location and owner is not None and (not is_test or symbol in self.stored):
            self.unary.add(symbol)
            self.flow(_cell_of(symbol), f"the argument of `{symbol}`", owner, arguments[0])
            return ast.DATA
        for argument in arguments:
            self.require(owner, argument, ast.LOCATION if is_location else ast.DATA)
        if not is_location:
            self.sorts.fix(_cell_of(symbol), ast.DATA, f"the argument of `{symbol}`", position)
        return ast.LOCATION if is_location else ast.DATA


def _subject(term: ast.Expression) -> str:
    if isinstance(term, ast.Apply):
        return f"the result of `{term.function}`"
    return term.name if isinstance(term, ast.Name | ast.Flag) else "this"
