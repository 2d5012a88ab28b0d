"""Walking and rebuilding syntax trees."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from . import syntax as ast

Change = Callable[[ast.Expression], ast.Expression]
AnyStatement = TypeVar("AnyStatement", bound=ast.Statement)


def parts(expression: ast.Expression) -> tuple[ast.Expression, ...]:
    match expression:
        case ast.Apply() | ast.Relation():
            return expression.arguments
        case ast.Equality(left, right):
            return left, right
        case ast.Junction():
            return expression.operands
        case ast.Not(operand):
            return (operand,)
        case ast.Conditional(condition, then, otherwise):
            return condition, then, otherwise
    return ()


def with_parts(expression: ast.Expression, new: Iterable[ast.Expression]) -> ast.Expression:
    match expression:
        case ast.Apply() | ast.Relation():
            return expression._replace(arguments=tuple(new))
        case ast.Equality():
            left, right = new
            return expression._replace(left=left, right=right)
        case ast.Junction():
            return expression._replace(operands=tuple(new))
        case ast.Not():
            [operand] = new
            return expression._replace(operand=operand)
        case ast.Conditional():
            condition, then, otherwise = new
            return ast.Conditional(condition, then, otherwise, expression.position)
    return expression


def subexpressions(expression: ast.Expression) -> Iterator[ast.Expression]:
    """Outermost first, and from left to right."""
    pending = [expression]
    while pending:
        yield (part := pending.pop())
        pending += reversed(parts(part))


def names_in(expression: ast.Expression) -> list[str]:
    return [part.name for part in subexpressions(expression) if isinstance(part, ast.Name | ast.Flag)]


def rebuilt(expression: ast.Expression, change: Change) -> ast.Expression:
    """With `change` applied to each subexpression, innermost first."""
    return change(with_parts(expression, [rebuilt(part, change) for part in parts(expression)]))


def substituted(expression: ast.Expression, values: Mapping[str, ast.Expression]) -> ast.Expression:
    return rebuilt(expression, lambda e: values.get(e.name, e) if isinstance(e, ast.Name | ast.Flag) else e)


def renamed(expression: ast.Expression, rename: Callable[[str], str]) -> ast.Expression:
    return rebuilt(expression, lambda e: e._replace(name=rename(e.name)) if isinstance(e, ast.Name | ast.Flag) else e)


def blocks_in(statement: ast.Statement) -> tuple[ast.Block, ...]:
    match statement:
        case ast.If(arms, otherwise):
            return (*(arm.body for arm in arms), otherwise)
        case ast.While():
            return statement.body, statement.invariants
    return statement.blocks if isinstance(statement, ast.Entries) else ()


def statements_in(block: ast.Block | None) -> Iterator[ast.Statement]:
    """Nested ones too, in the order of the text."""
    pending = list(reversed(block or ()))
    while pending:
        yield (statement := pending.pop())
        pending += reversed([inner for inner_block in blocks_in(statement) for inner in inner_block])


def statements_of(procedure: ast.Procedure) -> Iterator[ast.Statement]:
    return statements_in((*procedure.requires, *(procedure.body or ()), *procedure.ensures))


def expressions_in(statement: ast.Statement) -> tuple[ast.Expression, ...]:
    """Its own, and not those of nested statements."""
    match statement:
        case ast.Assign() | ast.Return():
            return statement.values
        case ast.Call():
            return statement.arguments
        case ast.Store(target, value):
            return target, value
        case ast.Free(cell):
            return (cell,)
        case ast.Assume() | ast.Assert() | ast.While():
            return (statement.condition,)
    return tuple(arm.condition for arm in statement.arms) if isinstance(statement, ast.If) else ()


def changed_block(block: Iterable[AnyStatement], change: Change) -> tuple[AnyStatement, ...]:
    """With `change` applied to each whole expression."""
    return tuple([_changed(statement, change) for statement in block])  # type: ignore[misc]


def _changed(statement: ast.Statement, change: Change) -> ast.Statement:
    match statement:
        case ast.Assign() | ast.Return():
            return statement._replace(values=tuple(map(change, statement.values)))
        case ast.Call():
            return statement._replace(arguments=tuple(map(change, statement.arguments)))
        case ast.Store(target, value, position):
            return ast.Store(change(target), change(value), position)
        case ast.Free(cell, position):
            return ast.Free(change(cell), position)
        case ast.Assume() | ast.Assert():
            return statement._replace(condition=change(statement.condition))
        case ast.While(condition, body, position, invariants):
            return ast.While(
                change(condition), changed_block(body, change), position, changed_block(invariants, change)
            )
        case ast.If(arms, otherwise, position):
            changed = [ast.Arm(change(arm.condition), changed_block(arm.body, change), arm.position) for arm in arms]
            return ast.If(tuple(changed), changed_block(otherwise, change), position)
        case ast.Entries(blocks, position):
            return ast.Entries(tuple(changed_block(block, change) for block in blocks), position)
    return statement


def changed_procedure(procedure: ast.Procedure, change: Change) -> ast.Procedure:
    return procedure._replace(
        body=None if procedure.body is None else changed_block(procedure.body, change),
        requires=changed_block(procedure.requires, change),
        ensures=changed_block(procedure.ensures, change),
    )


def mapped_block(block: ast.Block, change: Callable[[ast.Statement], ast.Statement]) -> ast.Block:
    """With `change` applied to each statement, innermost first."""

    def mapped(statement: ast.Statement) -> ast.Statement:
        match statement:
            case ast.While(condition, body, position, invariants):
                clauses = (c for c in map(change, invariants) if isinstance(c, ast.Assume | ast.Assert))
                return change(ast.While(condition, mapped_block(body, change), position, tuple(clauses)))
            case ast.If(arms, otherwise, position):
                inner = tuple(arm._replace(body=mapped_block(arm.body, change)) for arm in arms)
                return change(ast.If(inner, mapped_block(otherwise, change), position))
        return change(statement)

    return tuple(map(mapped, block))


def reads_a_field(expression: ast.Expression, forest: ast.Forest | None) -> bool:
    applied = (part for part in subexpressions(expression) if isinstance(part, ast.Apply | ast.Relation))
    return forest is not None and any(part[0] in forest.fields or part[0] == ast.ALLOC for part in applied)


def guards(block: ast.Block, guard: int | None) -> Iterator[tuple[int, int | None]]:
    """For each statement and arm, by its id, the condition that was tested last on the way into it."""
    for statement in block:
        yield id(statement), guard
        inner = id(statement) if isinstance(statement, ast.While) else guard
        for arm in statement.arms if isinstance(statement, ast.If) else ():
            yield id(arm), inner
            inner = id(arm)
            yield from guards(arm.body, inner)
        for body in [statement.otherwise] if isinstance(statement, ast.If) else blocks_in(statement):
            yield from guards(body, inner)
