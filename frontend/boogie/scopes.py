"""Boogie's declarations and sorts. Once they are checked, sorts play no part: well-sorted values never mix."""

from __future__ import annotations

from typing import Any, NamedTuple

from .. import syntax as ast
from ..errors import InputError, Position, counted, suggestion
from ..limits import MAX_NESTING
from ..source import Source

_BOOL = "bool"
_MAX_EQUIVALENCES = 8


class Declaration(NamedTuple):
    """`kind` is type, constant, unique, variable or input."""

    kind: str
    name: ast.Name
    sort: ast.Name


class Function(NamedTuple):
    name: ast.Name
    parameters: tuple[ast.Name, ...]
    result: ast.Name


class Body(NamedTuple):
    declarations: list[Declaration]
    statements: ast.Block
    position: Position


def to_module(items: list[Declaration | Function | Body], source: Source) -> ast.Module:
    bodies = [item for item in items if isinstance(item, Body)]
    if len(bodies) > 1:
        raise source.error("a second procedure is outside the supported subset of Boogie", bodies[1].position)
    if not bodies:
        raise source.error("there is no procedure to verify", Position(1, 1))
    declarations = [item for item in items if isinstance(item, Declaration)]
    scope = _Scope(source, declarations, [item for item in items if isinstance(item, Function)])
    scope.declare(bodies[0].declarations)
    main = ast.Procedure(ast.MAIN, (), (), scope.block(bodies[0].statements, 0), bodies[0].position)
    constants = [d for d in scope.values.values() if d.kind in ("constant", "unique")]
    unique = tuple(d.name.name for d in constants if d.kind == "unique")
    return ast.Module(tuple(d.name for d in constants), unique, (), (main,))


class _Scope:
    def __init__(self, source: Source, declarations: list[Declaration], functions: list[Function]) -> None:
        self.source = source
        self.sorts = {d.name.name for d in declarations if d.kind == "type"}
        self.values: dict[str, Declaration] = {}
        self.functions: dict[str, Function] = {}
        self.equivalences = 0
        self.declare([d for d in declarations if d.kind != "type"])
        for function in functions:
            if function.name.name in self.functions:
                raise source.error(f"`{function.name.name}` is declared twice", function.name.position)
            for sort in (*function.parameters, *([function.result] if function.result.name != _BOOL else [])):
                self.check_sort(sort)
            self.functions[function.name.name] = function

    def outside(self, what: str, position: Position) -> InputError:
        return self.source.error(f"{what} is outside the supported subset of Boogie", position)

    def check_sort(self, sort: ast.Name) -> None:
        if sort.name == _BOOL:
            raise self.outside("a variable, constant or argument of type `bool`", sort.position)
        if sort.name not in self.sorts:
            hint = suggestion(sort.name, self.sorts)
            raise self.source.error(f"the type `{sort.name}` is not declared", sort.position, hint)

    def declare(self, declarations: list[Declaration]) -> None:
        """Open a scope. A name that hides an outer one hides it from the contract too, so that is refused."""
        for declaration in declarations:
            name, position = declaration.name
            if name in self.values:
                line = self.values[name].name.position.line
                raise self.source.error(f"`{name}` is already declared on line {line}", position, "rename one of them")
            self.check_sort(declaration.sort)
            self.values[name] = declaration

    def symbol(self, function: str) -> str:
        """Boogie lets a function share its name with a variable; the syntax tree does not."""
        while function in self.values:
            function += "@"
        return function

    def lookup(self, name: str, table: dict[str, Any], position: Position) -> Any:
        if name not in table:
            raise self.source.error(f"`{name}` is not declared", position, suggestion(name, table))
        return table[name]

    def descend(self, depth: int, position: Position) -> int:
        if depth >= MAX_NESTING:
            raise self.source.error(f"this is nested deeper than the limit of {MAX_NESTING} levels", position)
        return depth + 1

    def typed(self, expression: Any, sort: str, depth: int) -> Any:
        result, actual = self.expression(expression, depth)
        if actual != sort:
            raise self.source.error(f"this has type `{actual}`, but `{sort}` is needed", expression.position)
        return result

    def expression(self, expression: Any, depth: int) -> tuple[Any, str]:
        """The term or condition that an expression stands for, and its sort."""
        depth = self.descend(depth, expression.position)
        match expression:
            case ast.Name(name, position):
                return expression, self.lookup(name, self.values, position).sort.name
            case ast.Apply():
                return self.application(expression, depth)
            case ast.Equality(left, right, equal, position):
                first, sort = self.expression(left, depth)
                second = self.typed(right, sort, depth)
                if sort != _BOOL:
                    return ast.Equality(first, second, equal, position), _BOOL
                return self.equivalence(first, second if equal else ast.Not(second, position)), _BOOL
            case ast.Not(operand, position):
                return ast.Not(self.typed(operand, _BOOL, depth), position), _BOOL
            case ast.Junction(operator, operands, position):
                parts = tuple([self.typed(operand, _BOOL, depth) for operand in operands])
                is_equivalence = operator == "<==>"
                return self.equivalence(*parts) if is_equivalence else ast.Junction(operator, parts, position), _BOOL
        return expression, _BOOL

    def application(self, term: ast.Apply, depth: int) -> tuple[ast.Apply | ast.Relation, str]:
        function: Function = self.lookup(term.function, self.functions, term.position)
        if len(term.arguments) != len(function.parameters):
            takes = counted(len(function.parameters), "argument")
            raise self.source.error(f"`{term.function}` takes {takes}, not {len(term.arguments)}", term.position)
        pairs = zip(term.arguments, function.parameters, strict=True)
        arguments = tuple([self.typed(argument, sort.name, depth) for argument, sort in pairs])
        kind = ast.Relation if function.result.name == _BOOL else ast.Apply
        return kind(self.symbol(term.function), arguments, term.position), function.result.name

    def equivalence(self, left: ast.Condition, right: ast.Condition) -> ast.Condition:
        """Both implications. Each doubles its operands, so their number in one condition is limited."""
        self.equivalences += 1
        if self.equivalences > _MAX_EQUIVALENCES:
            raise self.outside(f"a condition with more than {_MAX_EQUIVALENCES} equivalences", left.position)
        ways = ast.Junction("=>", (left, right), left.position), ast.Junction("=>", (right, left), left.position)
        return ast.Junction("&&", ways, left.position)

    def condition(self, expression: Any, depth: int) -> ast.Condition:
        self.equivalences = 0
        condition: ast.Condition = self.typed(expression, _BOOL, depth)
        return condition

    def target_sort(self, target: ast.Name) -> str:
        declaration: Declaration = self.lookup(target.name, self.values, target.position)
        if declaration.kind == "input":
            raise self.source.error(f"`{target.name}` is an input, so it cannot be assigned", target.position)
        return declaration.sort.name

    def block(self, block: ast.Block, depth: int) -> ast.Block:
        return tuple([self.statement(statement, depth) for statement in block])

    def statement(self, statement: ast.Statement, depth: int) -> ast.Statement:
        inner = self.descend(depth, statement.position)
        match statement:
            case ast.Assign(targets, values, position):
                if len(targets) != len(values):
                    message = f"{counted(len(targets), 'target')} but {counted(len(values), 'value')}"
                    raise self.source.error(message, position)
                typed = [self.typed(v, self.target_sort(t), depth) for t, v in zip(targets, values, strict=True)]
                return ast.Assign(targets, tuple(typed), position)
            case ast.Havoc(targets):
                for target in targets:
                    self.target_sort(target)
            case ast.Assume(condition) | ast.Assert(condition):
                return statement._replace(condition=self.condition(condition, depth))
            case ast.While(condition, body, position):
                return ast.While(self.condition(condition, depth), self.block(body, inner), position)
            case ast.If(arms, otherwise, position):
                checked = [ast.Arm(self.condition(c, depth), self.block(body, inner), at) for c, body, at in arms]
                return ast.If(tuple(checked), self.block(otherwise, inner), position)
        return statement
