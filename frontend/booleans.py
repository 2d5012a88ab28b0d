"""Telling the Boolean names of a .up program from its data, since nothing is declared."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial

from . import syntax as ast
from .errors import Position
from .source import Source
from .unification import Unifier
from .walks import changed_procedure, expressions_in, parts, rebuilt, statements_of

_WORDS = {ast.BOOL: "Boolean", ast.DATA: "data"}


def with_booleans(module: ast.Module, source: Source) -> ast.Module:
    """With `sorts`, and with each Boolean name and application written as a condition."""
    inference = _Inference(module, source)
    inference.run()
    procedures = [changed_procedure(p, partial(inference.rewritten, p.name)) for p in module.procedures]
    laws = [
        law._replace(
            body=inference.rewritten(law, law.body),
            sorts=tuple(inference.sort(inference.key(law, name)) for name, _ in law.variables),
        )
        for law in module.laws
    ]
    sorts = {key: ast.BOOL for key in inference.names if inference.sort(key) == ast.BOOL}
    return module._replace(
        procedures=tuple(procedures), laws=tuple(laws), sorts=sorts, warnings=(*module.warnings, *inference.doubts())
    )


class _Inference:
    """A name's owner is a procedure's name, or a law."""

    def __init__(self, module: ast.Module, source: Source) -> None:
        self.module = module
        self.sorts = Unifier(source, _WORDS)
        self.shared = {name for name, _ in (*module.constants, *module.globals)}
        self.procedures = {procedure.name: procedure for procedure in module.procedures}
        self.names: dict[tuple[str | None, str], None] = {}
        self.tested: dict[Hashable, ast.Flag] = {}
        self.set_to_a_truth: set[Hashable] = set()
        self.arguments: set[Hashable] = set()

    def key(self, owner: str | ast.Law, name: str) -> Hashable:
        name = ast.original(name) or name
        if isinstance(owner, ast.Law) and name in owner.sorted_variables():
            return owner.position, name
        key = (None if name in self.shared or isinstance(owner, ast.Law) else owner, name)
        self.names[key] = None
        return key

    def sort(self, key: Hashable) -> str:
        return self.sorts.sort(key) or ast.DATA

    def run(self) -> None:
        for name, position in self.module.constants:
            if name in self.module.unique:
                self.sorts.fix((None, name), ast.DATA, name, position)
        for procedure in self.module.procedures:
            for statement in statements_of(procedure):
                self.statement(procedure, statement)
        for law in self.module.laws:
            self.expression(law, law.body)

    def statement(self, procedure: ast.Procedure, statement: ast.Statement) -> None:
        owner = procedure.name
        if isinstance(statement, ast.Assign | ast.Return):
            targets = statement.targets if isinstance(statement, ast.Assign) else procedure.results
            for (name, _), value in zip(targets, statement.values, strict=False):
                self.flow(self.key(owner, name), name, owner, value)
        elif isinstance(statement, ast.Store):
            self.flow(self.expression(owner, statement.target), str(statement.target[0]), owner, statement.value)
        elif isinstance(statement, ast.Call):
            callee = self.procedures[statement.procedure]
            for (name, _), value in zip(callee.parameters, statement.arguments, strict=True):
                self.flow(self.key(callee.name, name), name, owner, value)
            for (name, _), target in zip(callee.results, statement.targets, strict=True):
                self.flow(self.key(callee.name, name), name, owner, target)
        else:
            for condition in expressions_in(statement):
                self.expression(owner, condition)

    def flow(self, key: Hashable, what: str, owner: str | ast.Law, value: ast.Expression) -> None:
        if not (isinstance(value, ast.Truth) and value.value is None):
            self.sorts.unite(key, self.expression(owner, value), what, value.position)
            if not isinstance(value, ast.Name | ast.Apply):
                self.set_to_a_truth.add(key)

    def expression(self, owner: str | ast.Law, expression: ast.Expression) -> Hashable:
        """The key of its sort."""
        key: Hashable = object()
        what = "this"
        match expression:
            case ast.Name(what, position) if ast.is_numeral(what):
                self.sorts.fix(key, ast.DATA, what, position)
            case ast.Name(what) | ast.Flag(what):
                key = self.key(owner, what)
            case ast.Apply(what, arguments) | ast.Relation(what, arguments):
                key = (None, what)
                self.names[None, what] = None
                for index, argument in enumerate(arguments):
                    self.arguments.add((what, index))
                    self.flow((what, index), f"argument {index + 1} of {what}", owner, argument)
            case ast.Equality(left, right):
                name = left[0] if isinstance(left, ast.Name | ast.Apply) else "this"
                self.flow(self.expression(owner, left), name, owner, right)
            case _:
                for part in parts(expression):
                    self.expression(owner, part)
        if not isinstance(expression, ast.Name | ast.Apply):
            self.sorts.fix(key, ast.BOOL, what, expression.position)
        if isinstance(expression, ast.Flag):
            self.tested.setdefault(key, expression)
        return key

    def rewritten(self, owner: str | ast.Law, expression: ast.Expression) -> ast.Expression:
        def change(part: ast.Expression) -> ast.Expression:
            if isinstance(part, ast.Equality):
                return part._replace(of_truths=not all(isinstance(s, ast.Name | ast.Apply) for s in part[:2]))
            if isinstance(part, ast.Name | ast.Apply):
                key = self.key(owner, part.name) if isinstance(part, ast.Name) else (None, part.function)
                return ast.as_condition(part) if self.sort(key) == ast.BOOL else part
            return part

        return rebuilt(expression, change)

    def doubts(self) -> list[ast.Remark]:
        """`while (node) { node := next(node); }` is a habit from C, which would give `node` only two values."""
        find = self.sorts.find
        doubtful = set(map(find, self.arguments)) - set(map(find, self.set_to_a_truth))
        flags = {find(key): flag for key, flag in reversed(self.tested.items()) if find(key) in doubtful}
        return [_doubt(flag.name, flag.position) for flag in flags.values()]


def _doubt(name: str, position: Position) -> ast.Remark:
    return ast.Remark(position, f"this makes `{name}` a Boolean, with only two values; did you mean `{name} != nil`?")
