"""From a program to its tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .. import syntax as ast
from ..flat_writer import flat_module, up_text
from ..program import Program, parse
from . import nodes


def read(program: Program) -> nodes.Module:
    """Boogie comes as a .up program with the same executions, whose control flow is by `goto`."""
    if program.language == "boogie" or program.entry:
        program = parse(up_text(program, flat_module(program, {}, ()), (), is_flat=True), program.name, "up")
    module = program.module
    *procedures, main = module.procedures
    forest = module.forest
    named = [nodes.Law((), nodes.Apply(law, (symbol,))) for law, symbol, _ in module.axioms]
    return nodes.Module(
        body=_block(main.body or ()),
        procedures=[_procedure(procedure) for procedure in procedures],
        constants=[name for name in _names(module.constants) if name not in module.unique],
        unique=module.unique,
        globals=_names(module.globals),
        laws=[*named, *(nodes.Law(_names(law.variables), _expression(law.body)) for law in module.laws)],
        post=_conditions(main.ensures),
        forest=nodes.Forest(_names(forest.roots), _names(forest.pointers), forest.null.name) if forest else None,
    )


def _names(names: Iterable[ast.Name]) -> list[str]:
    return [name for name, _ in names]


def _conditions(clauses: Iterable[ast.Clause]) -> list[nodes.Expression]:
    return _expressions(clause.condition for clause in clauses)


def _procedure(procedure: ast.Procedure) -> nodes.Procedure:
    name, parameters, results, body, _, requires, ensures, _ = procedure
    block = None if body is None else _block(body)
    return nodes.Procedure(
        name, _names(parameters), _names(results), block, _conditions(requires), _conditions(ensures)
    )


def _expressions(expressions: Iterable[ast.Expression]) -> list[nodes.Expression]:
    return list(map(_expression, expressions))


def _expression(expression: ast.Expression) -> nodes.Expression:
    match expression:
        case ast.Name(name) | ast.Flag(name):
            original = ast.original(name)
            return nodes.Apply("old", (original,)) if original else name
        case ast.Apply(symbol, arguments) | ast.Relation(symbol, arguments):
            return nodes.Apply(symbol, _expressions(arguments))
        case ast.Equality(left, right, equal):
            equality = nodes.Equal(_expression(left), _expression(right))
            return equality if equal else nodes.Not(equality)
        case ast.Not(operand):
            return nodes.Not(_expression(operand))
        case ast.Junction(operator, operands):
            return nodes.Connect(operator, _expressions(operands))
    assert isinstance(expression, ast.Truth)
    return nodes.ANY if expression.value is None else expression.value


def _block(block: ast.Block) -> list[nodes.Statement]:
    return [node for statement in block for node in _statement(statement)]


def _statement(statement: ast.Statement) -> Iterator[nodes.Statement]:
    match statement:
        case ast.Assign(targets, values):
            yield nodes.Assign(_names(targets), _expressions(values))
        case ast.Havoc(targets):
            yield nodes.Assign(_names(targets), [nodes.ANY] * len(targets))
        case ast.Store(ast.Apply(field, cell) | ast.Relation(field, cell), value):
            yield nodes.Assign([nodes.Apply(field, _expressions(cell))], [_expression(value)])
        case ast.Free(freed):
            yield nodes.Call(ast.FREE, [_expression(freed)])
        case ast.Call(targets, procedure, arguments):
            yield nodes.Call(procedure, _expressions(arguments), _names(targets))
        case ast.Assume(condition):
            yield nodes.Assume(_expression(condition))
        case ast.Assert(condition):
            yield nodes.Assert(_expression(condition))
        case ast.If(arms, otherwise):
            rest = _block(otherwise)
            for arm in reversed(arms):
                rest = [nodes.If(_expression(arm.condition), _block(arm.body), rest)]
            yield from rest
        case ast.While(condition, body):
            yield nodes.While(_expression(condition), _block(body))
        case ast.Jump(keyword):
            yield nodes.Jump(keyword)
        case ast.Return(values):
            yield nodes.Jump("return", _expressions(values))
        case ast.Goto(labels):
            yield nodes.Jump("goto", _names(labels))
        case ast.Label(name):
            yield nodes.Label(name)
