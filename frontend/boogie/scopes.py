"""Boogie's declarations, scopes and sorts. Once they are checked, sorts play no part: well-sorted values never mix.

Where Boogie would reject a file whose meaning is clear all the same, that is a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .. import syntax as ast
from ..errors import InputError, Position, counted, suggestion
from ..limits import MAX_NESTING
from ..source import Source
from .outside import BUILT_IN_TYPE, refusal
from .tree import Node, name_of

_BOOL = "bool"
_MAX_EQUIVALENCES = 8
_OPERATORS = {"conjunction": "&&", "disjunction": "||", "implication": "=>"}
_BOOGIE_NAME = re.compile(r"(?!(yield|async|par|complete|bool)$)[\w.$#'`~^?]+", re.ASCII)


class _Value(NamedTuple):
    """`kind` is constant, unique, global, input, result or local. `symbol` is its name in the syntax tree."""

    kind: str
    name: ast.Name
    sort: str
    symbol: str


class _Function(NamedTuple):
    """Each parameter has its sort, and then any other that is accepted with a warning."""

    parameters: list[tuple[str, ...]]
    result: str


def to_module(declarations: list[Node], source: Source, objections: list[ast.Remark]) -> ast.Module:
    procedures = [node for node in declarations if node.kind == "procedure"]
    if len(procedures) > 1:
        raise refusal(source, [(procedures[1].position, "a second procedure")])
    if not procedures:
        raise source.error("there is no procedure to verify", Position(1, 1))
    scope = _Scope(source, declarations, objections)
    constants = [value for value in scope.values.values() if value.kind in ("constant", "unique")]
    main = scope.procedure(procedures[0])
    unique = tuple(value.symbol for value in constants if value.kind == "unique")
    warnings = [ast.Remark(place, f"Boogie rejects this file: {why}") for place, why in sorted(set(objections))]
    return ast.Module(tuple(value.name for value in constants), unique, (), (main,), tuple(warnings))


class _Scope:
    def __init__(self, source: Source, declarations: list[Node], objections: list[ast.Remark]) -> None:
        self.source = source
        self.objections = objections
        self.sorts: set[str] = set()
        self.values: dict[str, _Value] = {}
        self.functions: dict[str, _Function] = {}
        self.own: dict[str, _Value] = {}
        self.modifiable: set[str] = set()
        self.equivalences = 0
        for node in (node for group in declarations if group.kind == "types" for node in group.children[1:]):
            name = self.declared(name_of(node.children[0]))
            if name.name in self.sorts:
                self.object(name.position, f"the type `{name.name}` is declared twice")
            self.sorts.add(name.name)
        for kind, children, _, _ in declarations:
            if kind == "constants":
                if len(children[2]) > 1:
                    self.object(children[2][1].position, "the constants of one declaration must have one type")
                self.declare(self.values, "unique" if children[1] else "constant", children[2])
            elif kind == "variables":
                self.declare(self.values, "global", children[0])
            elif kind == "function":
                self.declare_function(children)

    def object(self, position: Position, why: str) -> None:
        self.objections.append(ast.Remark(position, why))

    def outside(self, what: str, position: Position) -> InputError:
        return refusal(self.source, [(position, what)])

    def declared(self, name: ast.Name) -> ast.Name:
        if not _BOOGIE_NAME.fullmatch(name.name):
            self.object(name.position, f"`{name.name}` cannot be a name")
        return name

    def sort(self, node: Node, may_be_bool: bool = False) -> str:
        name, position = name_of(node.children[0])
        if name == _BOOL and not may_be_bool:
            raise self.outside("a variable, constant or argument of type `bool`", position)
        if name != _BOOL and name not in self.sorts:
            if BUILT_IN_TYPE.fullmatch(name):
                raise self.outside(f"the type `{name}`", position)
            raise self.source.error(f"the type `{name}` is not declared", position, suggestion(name, self.sorts))
        return name

    def declare(self, table: dict[str, _Value], kind: str, groups: list[Node] | None, owner: str = "") -> None:
        for _, names, sort, _ in (group.children for group in groups or ()):
            for name in map(self.declared, names):
                if name.name in table:
                    message = f"`{name.name}` is already declared on line {table[name.name].name.position.line}"
                    raise self.source.error(message, name.position, "rename one of them")
                symbol = f"{owner}::{name.name}" if name.name in self.values else name.name
                table[name.name] = _Value(kind, name, self.sort(sort), symbol)

    def declare_function(self, children: list[Any]) -> None:
        name, result = self.declared(name_of(children[1])), children[4]
        if name.name in self.functions:
            raise self.source.error(f"`{name.name}` is declared twice", name.position)
        result = result.children[2] or result.children[1] if result.kind == "slot" else result
        parameters = list(self.parameter_sorts(children[3]))[::-1]
        self.functions[name.name] = _Function(parameters, self.sort(result, may_be_bool=True))

    def parameter_sorts(self, slots: list[Node]) -> Iterator[tuple[str, ...]]:
        """From the last. A bare word is a sort, unless a later one has a name: then it is a name, as in `a, b: T`."""
        following = None
        if any(slot.children[2] for slot in slots) and not slots[-1].children[2]:
            self.object(slots[-1].position, "the last parameter has no type")
        for _, word, sort in (slot.children for slot in reversed(slots)):
            following = self.sort(sort) if sort else following
            if following is None:
                yield (self.sort(word),)
            else:
                yield (following, *({name_of(word.children[0]).name} & self.sorts if not sort else ()))

    def procedure(self, node: Node) -> ast.Procedure:
        signature, contract, body = node.children
        name = self.declared(name_of(signature.children[1]))
        if name.name in self.functions:
            self.object(name.position, f"`{name.name}` is the name of a function too")
        self.declare(self.own, "input", signature.children[3], name.name)
        self.declare(self.own, "result", signature.children[4], name.name)
        for group in body.children[0]:
            self.declare(self.own, "local", group.children[0], name.name)
        for variable, position in (x for c in contract if c.kind == "modifies" for x in c.children[1] or ()):
            self.modifiable.add(variable)
            if variable not in self.values or self.values[variable].kind != "global":
                self.object(position, f"`{variable}` in `modifies` is not a global variable")
        outer, clauses = dict(self.values), [clause.children for clause in contract if clause.kind == "clause"]
        self.reveal("input")
        requires = [ast.Assume(self.condition(c[3], 0), c[1].position) for c in clauses if c[1].type == "REQUIRES"]
        self.reveal("result")
        ensures = [ast.Assert(self.condition(c[3], 0), c[1].position, True) for c in clauses if c[1].type == "ENSURES"]
        self.values = outer | self.own
        return ast.Procedure(ast.MAIN, (), (), (*requires, *self.block(body.children[1], 0), *ensures), name.position)

    def reveal(self, kind: str) -> None:
        self.values |= {name: value for name, value in self.own.items() if value.kind == kind}

    def value(self, name: ast.Name) -> _Value:
        if name.name not in self.values and name.name in self.own:
            self.object(name.position, f"this clause cannot see the {self.own[name.name].kind} `{name.name}`")
            return self.own[name.name]
        found: _Value = self.lookup(name, self.values)
        return found

    def symbol(self, function: str) -> str:
        """Boogie lets a function share its name with a variable; the syntax tree does not."""
        while function in self.values or function in self.own:
            function += "@"
        return function

    def lookup(self, name: ast.Name, table: dict[str, Any]) -> Any:
        if name.name not in table:
            raise self.source.error(f"`{name.name}` is not declared", name.position, suggestion(name.name, table))
        return table[name.name]

    def descend(self, depth: int, position: Position) -> int:
        if depth >= MAX_NESTING:
            raise self.source.error(f"this is nested deeper than the limit of {MAX_NESTING} levels", position)
        return depth + 1

    def typed(self, node: Node, sort: str, depth: int, *tolerated: str) -> Any:
        result, actual = self.expression(node, depth)
        if actual != sort:
            message = f"this has type `{actual}`, but `{sort}` is needed"
            if actual not in tolerated:
                raise self.source.error(message, node.position)
            self.object(node.position, message)
        return result

    def expression(self, node: Node, depth: int) -> tuple[Any, str]:
        """The term or condition that an expression stands for, and its sort."""
        kind, children, position, _ = node
        depth = self.descend(depth, position)
        if kind == "name":
            value = self.value(name_of(children[0]))
            return ast.Name(value.symbol, position), value.sort
        if kind == "application":
            return self.application(name_of(children[0]), children[1] or [], depth)
        if kind in ("truth", "star"):
            return ast.Truth({"TRUE": True, "FALSE": False}.get(children[0].type), position), _BOOL
        if kind == "negated":
            return ast.Not(self.typed(children[1], _BOOL, depth), position), _BOOL
        if kind == "equality":
            first, sort = self.expression(children[0], depth)
            second, equal = self.typed(children[2], sort, depth), children[1].type == "SAME"
            if sort != _BOOL:
                return ast.Equality(first, second, equal, position), _BOOL
            return self.equivalence(first, second if equal else ast.Not(second, position)), _BOOL
        if kind == "disjunction" and any(c.kind == "conjunction" and not c.is_bracketed for c in children):
            self.object(position, "`&&` and `||` need brackets between them; `&&` was taken first")
        parts = tuple([self.typed(child, _BOOL, depth) for child in children])
        if kind == "consequence":
            return ast.Junction("=>", parts[::-1], position), _BOOL
        return self.equivalence(*parts) if kind == "equivalence" else ast.Junction(
            _OPERATORS[kind], parts, position
        ), _BOOL

    def application(self, name: ast.Name, arguments: list[Node], depth: int) -> tuple[ast.Apply | ast.Relation, str]:
        function: _Function = self.lookup(name, self.functions)
        if len(arguments) != len(function.parameters):
            takes = counted(len(function.parameters), "argument")
            raise self.source.error(f"`{name.name}` takes {takes}, not {len(arguments)}", name.position)
        pairs = zip(arguments, function.parameters, strict=True)
        terms = tuple([self.typed(argument, sort, depth, *others) for argument, (sort, *others) in pairs])
        kind = ast.Relation if function.result == _BOOL else ast.Apply
        return kind(self.symbol(name.name), terms, name.position), function.result

    def equivalence(self, left: ast.Condition, right: ast.Condition) -> ast.Condition:
        """Both implications. Each doubles its operands, so their number in one condition is limited."""
        self.equivalences += 1
        if self.equivalences > _MAX_EQUIVALENCES:
            raise self.outside(f"a condition with more than {_MAX_EQUIVALENCES} equivalences", left.position)
        ways = ast.Junction("=>", (left, right), left.position), ast.Junction("=>", (right, left), left.position)
        return ast.Junction("&&", ways, left.position)

    def condition(self, node: Node, depth: int) -> ast.Condition:
        self.equivalences = 0
        condition: ast.Condition = self.typed(node, _BOOL, depth)
        return condition

    def target(self, name: ast.Name) -> ast.Name:
        value = self.value(name)
        if value.kind == "input":
            raise self.source.error(f"`{name.name}` is an input, so it cannot be assigned", name.position)
        if value.kind == "global" and name.name not in self.modifiable:
            self.object(name.position, f"`{name.name}` is assigned, but not listed in `modifies`")
        return ast.Name(value.symbol, name.position)

    def block(self, block: list[Node] | None, depth: int) -> ast.Block:
        return tuple([self.statement(node, depth) for node in block or ()])

    def statement(self, node: Node, depth: int) -> ast.Statement:
        kind, children, position, _ = node
        inner = self.descend(depth, position)
        if kind == "assign":
            names, values = [name_of(target.children[0]) for target in children[0]], children[1]
            if len(names) != len(values):
                raise self.source.error(
                    f"{counted(len(names), 'target')} but {counted(len(values), 'value')}", position
                )
            typed = [self.typed(value, self.value(x).sort, depth) for x, value in zip(names, values, strict=True)]
            return ast.Assign(tuple(map(self.target, names)), tuple(typed), position)
        if kind == "havoc":
            return ast.Havoc(tuple({x.name: self.target(x) for x in children[1]}.values()), position)
        if kind == "loop":
            return ast.While(self.condition(children[1], depth), self.block(children[3], inner), position)
        if kind == "branch":
            arms = [
                ast.Arm(self.condition(a.children[1], depth), self.block(a.children[2], inner), a.position)
                for a in children[0]
            ]
            return ast.If(tuple(arms), self.block(children[1], inner), position)
        return (ast.Assume if kind == "assume" else ast.Assert)(self.condition(children[2], depth), position)
