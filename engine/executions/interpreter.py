"""The independent check of a counterexample: run the syntax tree on the model.

It shares nothing with the control-flow graph or the rules, so a mistake in those cannot become a wrong `unsafe`.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from itertools import product

from ...frontend import syntax as ast
from ...frontend.axioms import SHIPPED_AXIOMS
from ...frontend.errors import Position
from ...frontend.program import Program
from .witness import Model

Finished = tuple[Position, str]
"""A source step that has run, and its outcome."""

_Variables = dict[str, str]
_Activation = Generator["Finished | _Activation", None, None]


def runs_on(program: Program, model: Model, expected: Sequence[Finished]) -> bool:
    """Whether the model obeys the program's axioms, and the program takes exactly these first steps on it."""
    if not _obeys_axioms(program, model):
        return False
    failing_step = len(expected) - 1 if expected and expected[-1][1] == "fails" else None
    taken = _Interpreter(program, model, failing_step).steps()
    return all(next(taken, None) == step for step in expected)


def _obeys_axioms(program: Program, model: Model) -> bool:
    distinct = program.graph.signature.distinct
    if len({model.start.get(name) for name in distinct}) != len(distinct):
        return False
    shipped = [axiom for axiom in program.module.axioms if axiom.law in SHIPPED_AXIOMS]
    if not all(_obeys(law, symbol, program, model) for law, symbol, _ in shipped):
        return False
    interpreter = _Interpreter(program, model, None)
    return all(
        interpreter.holds(law.body, {name: element for (name, _), element in zip(law.variables, elements, strict=True)})
        for law in program.module.laws
        for elements in product(model.elements, repeat=len(law.variables))
    )


def _obeys(law: str, symbol: str, program: Program, model: Model) -> bool:
    table, default = model.functions.get(symbol, {}), model.elements[0]
    related = {pair for pair, holds in model.relations.get(symbol, {}).items() if holds}
    if law == "commutative":
        return all(table.get((b, a), default) == result for (a, b), result in table.items())
    if law == "idempotent" and program.graph.signature.functions[symbol] == 1:
        return all(table.get((result := table.get((e,), default),), default) == result for e in model.elements)
    if law == "idempotent":
        return all(table.get((e, e), default) == e for e in model.elements)
    if law == "symmetric":
        return all((b, a) in related for a, b in related)
    if law == "transitive":
        return all((a, d) in related for a, b in related for c, d in related if b == c)
    return all(((e, e) in related) == (law == "reflexive") for e in model.elements)


class _Interpreter:
    def __init__(self, program: Program, model: Model, failing_step: int | None) -> None:
        self.model = model
        self.default = model.elements[0]
        self.procedures = {procedure.name: procedure for procedure in program.module.procedures}
        self.constants = {name: model.start.get(name, self.default) for name in program.graph.signature.constants}
        self.havocs, self.choices, self.locals = iter(model.havocs), iter(model.choices), iter(model.locals)
        self.failing_step = failing_step
        self.finished = 0

    def steps(self) -> Iterator[Finished]:
        """Calls go on an explicit stack, since a witness may recurse deeper than Python does."""
        stack = [self.block(self.procedures[ast.MAIN].body or (), dict(self.model.start))]
        while stack:
            item = next(stack[-1], None)
            if item is None:
                stack.pop()
            elif isinstance(item, tuple):
                self.finished += 1
                yield item
            else:
                stack.append(item)

    def value(self, term: ast.Term, variables: _Variables) -> str:
        if isinstance(term, ast.Name):
            return variables.get(term.name) or self.constants.get(term.name, self.default)
        return self.model.functions.get(term.function, {}).get(self.values(term.arguments, variables), self.default)

    def values(self, terms: Sequence[ast.Term], variables: _Variables) -> tuple[str, ...]:
        return tuple([self.value(term, variables) for term in terms])

    def holds(self, condition: ast.Condition, variables: _Variables) -> bool:
        match condition:
            case ast.Truth(value):
                return next(self.choices, False) if value is None else value
            case ast.Equality(left, right, equal):
                return (self.value(left, variables) == self.value(right, variables)) == equal
            case ast.Relation(relation, arguments):
                return self.model.relations.get(relation, {}).get(self.values(arguments, variables), False)
            case ast.Not(operand):
                return not self.holds(operand, variables)
        operands = (self.holds(operand, variables) for operand in condition.operands)
        if condition.operator == "=>":
            return not next(operands) or next(operands)
        return all(operands) if condition.operator == "&&" else any(operands)

    def block(self, block: ast.Block, variables: _Variables) -> _Activation:
        for statement in block:
            if isinstance(statement, ast.If):
                yield from self.branch(statement, variables)
            elif isinstance(statement, ast.While):
                while self.holds(statement.condition, variables):
                    yield statement.position, "true"
                    yield from self.block(statement.body, variables)
                yield statement.position, "false"
            elif isinstance(statement, ast.Call):
                yield from self.call(statement, variables)
            else:
                yield statement.position, self.simple(statement, variables)

    def branch(self, statement: ast.If, variables: _Variables) -> _Activation:
        for condition, body, position in statement.arms:
            if self.holds(condition, variables):
                yield position, "true"
                yield from self.block(body, variables)
                return
            yield position, "false"
        yield from self.block(statement.otherwise, variables)

    def call(self, call: ast.Call, variables: _Variables) -> _Activation:
        callee = self.procedures[call.procedure]
        if callee.body is None:
            yield call.position, self.simple(ast.Havoc(call.targets, call.position), variables)
            return
        inner = dict(next(self.locals, {}))
        inner.update(zip([p.name for p in callee.parameters], self.values(call.arguments, variables), strict=True))
        yield self.block(callee.body, inner)
        variables.update(zip([target.name for target in call.targets], self.values(callee.results, inner), strict=True))
        yield call.position, ""

    def simple(self, statement: ast.Statement, variables: _Variables) -> str:
        match statement:
            case ast.Assign(targets, values):
                variables.update(zip([target.name for target in targets], self.values(values, variables), strict=True))
            case ast.Havoc(targets):
                variables.update((target.name, next(self.havocs, self.default)) for target in targets)
            case ast.Assume(condition):
                return "" if self.holds(condition, variables) else "blocks"
            case ast.Assert(condition) if self.finished == self.failing_step:
                return "" if self.holds(condition, variables) else "fails"
        return ""
