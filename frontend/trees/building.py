"""From a tree to a program. It goes by way of its text, so that it has lines, and is checked like any other."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from .. import syntax as ast
from ..errors import NOWHERE, InputError
from ..printer import Printer
from ..program import Program, parse
from ..up.reader import parser
from . import nodes

_WORDS = {
    "NAME",
    "NUMERAL",
    "FORALL",
    "UNIQUE",
    "GLOBAL",
    "REQUIRES",
    "ENSURES",
    "BREAK",
    "CONTINUE",
    "RETURN",
    "GOTO",
    "FOREST",
    "VIA",
    "UNTIL",
}
_CONNECTIVES = ("&&", "||", "=>", "<=>")


def build(module: nodes.Module, name: str = "<tree>") -> Program:
    """Raises InputError, with a line of the program's text, if the tree is no program."""
    forest = module.forest
    post = tuple(ast.Assert(_expression(condition), NOWHERE, "@post:") for condition in module.post)
    main = ast.Procedure(ast.MAIN, (), (), _block(module.body), NOWHERE, (), post)
    whole = ast.Module(
        constants=_names([*module.constants, *module.unique]),
        unique=tuple(module.unique),
        axioms=(),
        procedures=(*map(_procedure, module.procedures), main),
        laws=tuple(ast.Law(_names(law.variables), _expression(law.body), NOWHERE) for law in module.laws),
        globals=_names(module.globals),
        forest=ast.Forest(_names(forest.roots), _names(forest.pointers), _name(forest.null), NOWHERE)
        if forest
        else None,
    )
    return parse(Printer().module(whole), name, "up")


@lru_cache(maxsize=4096)
def _is_a_word(text: str) -> bool:
    kind, start, end = next(parser().tokens(text))
    return kind in _WORDS and (start, end) == (0, len(text))


def _name(name: object) -> ast.Name:
    """It must stay one word in the text."""
    if not isinstance(name, str) or not _is_a_word(name):
        raise InputError(f"{name!r} cannot be a name")
    return ast.Name(name, NOWHERE)


def _names(names: Iterable[object]) -> tuple[ast.Name, ...]:
    return tuple(map(_name, names))


def _procedure(procedure: nodes.Procedure) -> ast.Procedure:
    body = None if procedure.body is None else _block(procedure.body)
    requires = tuple(ast.Assert(_expression(condition), NOWHERE, "requires") for condition in procedure.requires)
    ensures = tuple(ast.Assert(_expression(condition), NOWHERE, "ensures") for condition in procedure.ensures)
    head = _name(procedure.name).name, _names(procedure.parameters), _names(procedure.results)
    return ast.Procedure(*head, body, NOWHERE, requires, ensures)


def _expressions(expressions: Iterable[nodes.Expression]) -> tuple[ast.Expression, ...]:
    return tuple(map(_expression, expressions))


def _expression(expression: nodes.Expression) -> ast.Expression:
    match expression:
        case bool() | nodes.ANY:
            return ast.Truth(None if expression == nodes.ANY else bool(expression), NOWHERE)
        case nodes.Apply(symbol, arguments):
            return ast.Apply(_name(symbol).name, _expressions(arguments), NOWHERE)
        case nodes.Equal(left, right) | nodes.Not(nodes.Equal(left, right)):
            return ast.Equality(_expression(left), _expression(right), isinstance(expression, nodes.Equal), NOWHERE)
        case nodes.Not(operand):
            return ast.Not(_expression(operand), NOWHERE)
        case nodes.Connect("&&" | "||" as operator, ()):
            return ast.Truth(operator == "&&", NOWHERE)
        case nodes.Connect(operator, operands) if operator in _CONNECTIVES:
            return ast.Junction(operator, _expressions(operands), NOWHERE)
    return _name(expression)


def _block(block: Iterable[nodes.Statement]) -> ast.Block:
    return tuple(map(_statement, block))


def _statement(statement: nodes.Statement) -> ast.Statement:
    match statement:
        case nodes.Assign([nodes.Apply() as field], [value]):
            return ast.Store(_expression(field), _expression(value), NOWHERE)
        case nodes.Assign(targets, values):
            return ast.Assign(_names(targets), _expressions(values), NOWHERE)
        case nodes.Call(procedure, arguments, targets):
            return ast.Call(_names(targets), _name(procedure).name, _expressions(arguments), NOWHERE)
        case nodes.Assume(condition):
            return ast.Assume(_expression(condition), NOWHERE)
        case nodes.Assert(condition):
            return ast.Assert(_expression(condition), NOWHERE)
        case nodes.If(condition, then, otherwise):
            arm, rest = ast.Arm(_expression(condition), _block(then), NOWHERE), _block(otherwise)
            if len(rest) == 1 and isinstance(chained := rest[0], ast.If):
                return ast.If((arm, *chained.arms), chained.otherwise, NOWHERE)
            return ast.If((arm,), rest, NOWHERE)
        case nodes.While(condition, body):
            return ast.While(_expression(condition), _block(body), NOWHERE)
        case nodes.Jump("return", values):
            return ast.Return(_expressions(values), NOWHERE)
        case nodes.Jump("goto", labels):
            return ast.Goto(_names(labels), NOWHERE)
        case nodes.Jump("break" | "continue" as keyword):
            return ast.Jump(keyword, NOWHERE)
        case nodes.Label(name):
            return ast.Label(_name(name).name, NOWHERE)
    raise InputError(f"{statement!r} is no statement")
