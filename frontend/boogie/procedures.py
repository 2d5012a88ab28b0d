"""Boogie's procedures: their contracts, their implementations and the statements in those."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from .. import syntax as ast
from ..errors import Position, counted
from .expressions import Scope
from .scopes import FileScope, Value
from .tree import Node, name_of


class Declared:
    """A procedure. Its formals keep the names that they have in its first implementation."""

    def __init__(self, file: FileScope, node: Node, implementations: list[Node]) -> None:
        signature, self.contract, *body = node.children
        self.file = file
        self.name = file.declared(name_of(signature.children[1]))
        if self.name.name in file.functions:
            file.object(self.name.position, f"`{self.name.name}` is the name of a function too")
        self.symbol = file.new_symbol(self.name.name)
        self.bodies = [(signature, *body)] * len(body) + [tuple(other.children) for other in implementations]
        self.formals: dict[str, Value] = {}
        first = self.bodies[0][0] if self.bodies else signature
        file.declare(self.formals, "input", first.children[3], self.symbol)
        file.declare(self.formals, "result", first.children[4], self.symbol)
        self.in_contract = self.formals_as_in(signature)
        self.modifies: dict[str, Value] = {}
        for variable, position in (x for c in self.contract if c.kind == "modifies" for x in c.children[1] or ()):
            if variable in file.values and file.values[variable].kind == "global":
                self.modifies[variable] = file.values[variable]
            else:
                file.object(position, f"`{variable}` in `modifies` is not a global variable")
        attributes = [a for head in (signature, *(b[0] for b in self.bodies)) for a in head.children[0]]
        self.is_marked_as_entry = any(attribute.children[1].value == "entrypoint" for attribute in attributes)

    def formals_as_in(self, signature: Node) -> dict[str, Value]:
        """Under the names, and with the `where` clauses, of that signature."""
        written = [
            Value(kind, name, self.file.sort(group.children[2]), "", group.children[3])
            for kind, groups in (("input", signature.children[3]), ("result", signature.children[4]))
            for group in groups or ()
            for name in group.children[1]
        ]
        formals = list(self.formals.values())
        if [(value.kind, value.sort) for value in written] != [(value.kind, value.sort) for value in formals]:
            message = (
                f"the declaration and an implementation of `{self.name.name}` differ in their parameters or results"
            )
            raise self.file.source.error(message, signature.position)
        return {new.name.name: new._replace(symbol=value.symbol) for new, value in zip(written, formals, strict=True)}

    def of_kind(self, kind: str) -> list[Value]:
        return [value for value in self.formals.values() if value.kind == kind]


def where_clauses(scope: Scope, values: Iterable[Value]) -> dict[str, ast.Assume]:
    """By the symbol that they are about."""
    return {v.symbol: ast.Assume(scope.condition(v.where), v.where.position, "where") for v in values if v.where}


def _checks_first(clauses: Iterable[ast.Clause]) -> tuple[ast.Clause, ...]:
    """A free clause must not hide the failure of a checked one."""
    return tuple(sorted(clauses, key=lambda clause: isinstance(clause, ast.Assume)))


def _clause(scope: Scope, node: Node, depth: int = 0) -> ast.Clause:
    free, keyword, _, condition = node.children
    if free:
        return ast.Assume(scope.condition(condition, depth), free.position, f"free {keyword.value}")
    return ast.Assert(scope.condition(condition, depth), keyword.position, keyword.value)


def to_procedure(declared: Declared, others: Mapping[str, Declared], wheres: Mapping[str, ast.Assume]) -> ast.Procedure:
    """`wheres` are those of the globals."""
    file, symbol, formals = declared.file, declared.symbol, declared.in_contract
    own = where_clauses(Scope(file, symbol, formals), formals.values())
    bodies = [_Body(declared, others, signature, body, {**wheres, **own}) for signature, body in declared.bodies]
    unseen = {**(bodies[0].locals if bodies else {}), **formals}
    before = Scope(file, symbol, {x: value for x, value in formals.items() if value.kind == "input"}, unseen, others)
    before.has_old_state = False
    after = Scope(file, symbol, formals, unseen, others)
    clauses = [clause for clause in declared.contract if clause.kind == "clause"]
    requires = _checks_first(_clause(before, node) for node in clauses if node.children[1].type == "REQUIRES")
    ensures = _checks_first(_clause(after, node) for node in clauses if node.children[1].type == "ENSURES")
    position = declared.bodies[0][0].children[1].position if bodies else declared.name.position
    parameters, results, modifies = (
        tuple(ast.Name(value.symbol, value.name.position) for value in values)
        for values in (declared.of_kind("input"), declared.of_kind("result"), declared.modifies.values())
    )
    if not bodies:
        known = {**wheres, **own}
        ensures += tuple(known[name] for name, _ in (*results, *modifies) if name in known)
        return ast.Procedure(symbol, parameters, results, None, position, requires, ensures, modifies)
    return ast.Procedure(
        symbol, parameters, results, (*own.values(), *_any_of(bodies, position)), position, requires, ensures
    )


def _any_of(bodies: list[_Body], position: Position) -> Iterator[ast.Statement]:
    if len(bodies) > 1:
        yield ast.Goto(tuple(ast.Name(body.title, position) for body in bodies), position, "any implementation")
    for body in bodies:
        yield from [ast.Label(body.title, body.position)] if len(bodies) > 1 else []
        yield from body.statements()
        yield from [ast.Return((), body.position)] if body is not bodies[-1] else []


class _Body:
    """One implementation. `enclosing` has the labels of the statements that are open, for `break`."""

    def __init__(
        self,
        declared: Declared,
        others: Mapping[str, Declared],
        signature: Node,
        body: Node,
        wheres: dict[str, ast.Assume],
    ) -> None:
        self.declared, self.others, self.file, self.source = declared, others, declared.file, declared.file.source
        self.position, self.nodes = signature.position, body.children[1]
        self.title = f"the one at {self.position.line}:{self.position.column}"
        self.locals = declared.formals_as_in(signature)
        for group in body.children[0]:
            self.file.declare(self.locals, "local", group.children[0], declared.symbol)
        self.scope = Scope(self.file, declared.symbol, self.locals, None, others)
        self.opening = where_clauses(self.scope, (value for value in self.locals.values() if value.kind == "local"))
        self.wheres = wheres | self.opening
        self.suffix = "" if body is declared.bodies[0][1] else f" in {self.title}"
        self.enclosing: list[str] = []
        self.left: set[str] = set()

    def statements(self) -> ast.Block:
        return (*self.opening.values(), *self.block(self.nodes, 0))

    def label(self, name: str) -> str:
        return self.file.spelled(name + self.suffix, name)

    def target(self, name: ast.Name) -> ast.Name:
        value = self.scope.value(name)
        if value.kind == "input":
            raise self.source.error(f"`{name.name}` is an input, so it cannot be assigned", name.position)
        if value.kind == "global" and name.name not in self.declared.modifies:
            self.file.object(name.position, f"`{name.name}` is assigned, but not listed in `modifies`")
        return ast.Name(value.symbol, name.position)

    def block(self, block: list[Node] | None, depth: int) -> ast.Block:
        statements: list[ast.Statement] = []
        labels: list[str] = []
        for node in block or ():
            if node.kind == "label":
                labels.append(name_of(node.children[0]).name)
                statements.append(ast.Label(self.label(labels[-1]), node.position))
                continue
            outer, self.enclosing = self.enclosing, self.enclosing + labels
            statements += self.statement(node, depth)
            statements += [
                ast.Label(self.label(f"after {name}"), node.position) for name in labels if name in self.left
            ]
            self.enclosing, labels = outer, []
        return tuple(statements)

    def statement(self, node: Node, depth: int) -> ast.Block:
        kind, children, position, _ = node
        scope, inner = self.scope, self.scope.descend(depth, position)
        match kind:
            case "assign":
                names, values = [name_of(target.children[0]) for target in children[0]], children[1]
                if len(names) != len(values):
                    raise self.source.error(
                        f"{counted(len(names), 'target')} but {counted(len(values), 'value')}", position
                    )
                typed = [scope.typed(value, scope.value(x).sort, depth) for x, value in zip(names, values, strict=True)]
                return (ast.Assign(tuple(map(self.target, names)), tuple(typed), position),)
            case "havoc":
                targets = tuple({x.name: self.target(x) for x in children[1]}.values())
                return ast.Havoc(targets, position), *(self.wheres[x] for x, _ in targets if x in self.wheres)
            case "loop":
                invariants = _checks_first(_clause(scope, invariant, depth) for invariant in children[2])
                return (
                    ast.While(
                        scope.condition(children[1], depth), self.block(children[3], inner), position, invariants
                    ),
                )
            case "branch":
                arms = [
                    ast.Arm(scope.condition(arm.children[1], depth), self.block(arm.children[2], inner), arm.position)
                    for arm in children[0]
                ]
                return (ast.If(tuple(arms), self.block(children[1], inner), position),)
            case "call":
                return (self.call(node, depth),)
            case "goto":
                return (ast.Goto(tuple(ast.Name(self.label(name), at) for name, at in children[1]), position),)
            case "leave":
                return (self.leave(name_of(children[1]), position) if children[1] else ast.Jump("break", position),)
            case "finish":
                return (ast.Return((), position),)
        return ((ast.Assume if kind == "assume" else ast.Assert)(scope.condition(children[2], depth), position),)

    def leave(self, label: ast.Name, position: Position) -> ast.Goto:
        if label.name not in self.enclosing:
            raise self.source.error(f"no enclosing statement has the label `{label.name}`", label.position)
        self.left.add(label.name)
        return ast.Goto((ast.Name(self.label(f"after {label.name}"), position),), position, f"break {label.name}")

    def call(self, node: Node, depth: int) -> ast.Call:
        names, name, arguments = node.children[3] or [], name_of(node.children[4]), node.children[5] or []
        callee = self.file.lookup(name, self.others)
        inputs, results = callee.of_kind("input"), callee.of_kind("result")
        for what, verb, due, given in (("argument", "takes", inputs, arguments), ("result", "returns", results, names)):
            if len(due) != len(given):
                raise self.source.error(
                    f"`{name.name}` {verb} {counted(len(due), what)}, not {len(given)}", name.position
                )
        for target, result in zip(names, results, strict=True):
            if (sort := self.scope.value(target).sort) != result.sort:
                raise self.source.error(f"this has type `{sort}`, but the result has `{result.sort}`", target.position)
        for variable in callee.modifies.keys() - self.declared.modifies.keys():
            self.file.object(name.position, f"`{name.name}` modifies `{variable}`, which is not listed in `modifies`")
        values = [self.scope.typed(argument, due.sort, depth) for argument, due in zip(arguments, inputs, strict=True)]
        return ast.Call(tuple(map(self.target, names)), callee.symbol, tuple(values), node.position)
