"""One of two versions, renamed so that the two share their functions, relations and constants, and nothing else."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from .. import syntax as ast
from ..printer import Printer
from ..program import Program, checked_module
from ..source import Source
from ..walks import changed_procedure, mapped_block, rebuilt


class Side:
    """`label` is old or new. Its lines are numbered from `offset`, so that the two sides share no position."""

    def __init__(self, label: str, program: Program, offset: int) -> None:
        self.label, self.program, self.offset = label, program, offset
        source = Source(program.name, "\n" * offset + program.text)
        self.module, self.signature = checked_module(source, program.language, ast.MAIN)
        self.procedures = {self.spelled(p.name): p for p in self.module.procedures if p.body is not None}
        self.globals = {self.spelled(name): name for name, _ in self.module.globals}
        self.symbols = {self.spelled(name): name for name in self.signature.functions | self.signature.relations}
        self.applied_names: Collection[str] = ()

    def spelled(self, name: str) -> str:
        return self.module.spellings.get(name, name)

    def own(self, name: str) -> str:
        original = ast.original(name)
        return ast.old(self.own(original)) if original else f"{self.label}::{name}"

    def constant(self, name: str) -> str:
        """Boogie lets a constant and a function have one name."""
        return self.spelled(name) + "@" * (self.spelled(name) in self.applied_names)

    def symbol(self, name: str) -> str:
        return self.own(name) if name in self.module.definitions else self.spelled(name)

    def value(self, name: str) -> str:
        return self.constant(name) if name in self.signature.constants or ast.is_literal(name) else self.own(name)

    def expression(self, expression: ast.Expression, bound: Collection[str] = ()) -> ast.Expression:
        def change(part: ast.Expression) -> ast.Expression:
            if isinstance(part, ast.Name | ast.Flag):
                return part._replace(name=self.own(part.name) if part.name in bound else self.value(part.name))
            if isinstance(part, ast.Apply | ast.Relation):
                return type(part)(self.symbol(part[0]), part.arguments, part.position)
            return part

        return rebuilt(expression, change)

    def names(self, names: Iterable[ast.Name]) -> tuple[ast.Name, ...]:
        return tuple(ast.Name(self.own(name), position) for name, position in names)

    def procedure(self, procedure: ast.Procedure) -> ast.Procedure:
        """Without its assertions, which do not stop an execution. What a body-less one ensures is an assumption."""
        name, parameters, results, body, position, requires, ensures, modifies = changed_procedure(
            procedure, self.expression
        )
        return ast.Procedure(
            self.own(name),
            self.names(parameters),
            self.names(results),
            None if body is None else mapped_block(body, self._statement),
            position,
            _assumptions(requires),
            ensures if body is None else _assumptions(ensures),
            self.names(modifies),
        )

    def _statement(self, statement: ast.Statement) -> ast.Statement:
        match statement:
            case ast.Assign() | ast.Havoc():
                return statement._replace(targets=self.names(statement.targets))
            case ast.Call(targets, procedure):
                return statement._replace(targets=self.names(targets), procedure=self.own(procedure))
        return ast.Skip(statement.position) if isinstance(statement, ast.Assert) else statement

    def laws(self) -> dict[str, ast.Law]:
        """By their text."""
        text = Printer(rename=self.spelled).law
        return {text(law): self._law(law) for law in self.module.laws}

    def _law(self, law: ast.Law) -> ast.Law:
        body = self.expression(law.body, law.sorted_variables())
        return law._replace(variables=self.names(law.variables), body=body)

    def definitions(self) -> dict[str, ast.Definition]:
        return {
            self.own(name): ast.Definition(tuple(map(self.own, parameters)), self.expression(body, parameters))
            for name, (parameters, body) in self.module.definitions.items()
        }

    def sorts(self) -> dict[tuple[str | None, str], str]:
        def renamed(owner: str | None, name: str) -> tuple[str | None, str]:
            if owner is not None:
                return self.own(owner), self.own(name)
            if name in self.globals.values() or name in self.module.definitions:
                return None, self.own(name)
            return None, self.constant(name) if name in self.signature.constants else self.symbol(name)

        return {renamed(*key): sort for key, sort in (self.module.sorts or {}).items()}

    def spellings(self) -> dict[str, str]:
        variables = [name for names in self.signature.variables.values() for name in names]
        heads = [name for p in self.module.procedures for name, _ in (*p.parameters, *p.results)]
        names = [*variables, *heads, *self.module.definitions, *(p.name for p in self.module.procedures)]
        shared = {self.constant(name): self.spelled(name) for name in self.signature.constants}
        return shared | {self.own(name): self.spelled(name) for name in (*names, *self.globals.values())}


def _assumptions(clauses: Iterable[ast.Clause]) -> tuple[ast.Clause, ...]:
    return tuple(clause for clause in clauses if isinstance(clause, ast.Assume))
