"""What a program must satisfy beyond its grammar: sound calls, jumps and contracts. roles.py checks its names."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from . import syntax as ast
from .errors import Position, counted, suggestion
from .roles import Roles
from .source import Source
from .walks import names_in, parts, rebuilt, renamed, subexpressions


class Signature(NamedTuple):
    """The names of a program. `variables` is per procedure; `distinct` constants differ from each other.

    Every procedure has the `globals` among its variables. `bodiless` has the procedures that have no body.
    """

    constants: tuple[str, ...]
    distinct: tuple[str, ...]
    functions: dict[str, int]
    relations: dict[str, int]
    variables: dict[str, tuple[str, ...]]
    bodiless: tuple[str, ...]
    globals: tuple[str, ...]


def check(module: ast.Module, source: Source) -> tuple[ast.Module, Signature]:
    """The module with its calls told from assignments and its Booleans from data, and its signature."""
    checker = _Checker(module, source)
    module, signature = checker.run()
    if checker.has_booleans and module.sorts is None:
        from .booleans import with_booleans

        module, signature = _Checker(with_booleans(module, source), source).run()
    if module.forest:
        from .locations import with_locations

        module = with_locations(module, source, checker.applied_in_old)
    return module, signature


class _Checker(Roles):
    def __init__(self, module: ast.Module, source: Source) -> None:
        super().__init__(module, source)
        self.procedures: dict[str, ast.Procedure] = {}
        self.current = module.procedures[-1]
        self.labels: dict[str, Position] = {}
        self.gone_to: list[ast.Name] = []
        self.loops = 0
        self.applied_in_old: list[ast.Apply | ast.Relation] = []

    def run(self) -> tuple[ast.Module, Signature]:
        module = self.module
        for role, names in (("constant", module.constants), ("variable", module.globals)):
            for name, position in names:
                self.use(name, role, None, position)
        if module.forest:
            self.forest(module.forest)
        for procedure in module.procedures:
            if procedure.name in self.procedures:
                raise self.source.error(f"procedure `{procedure.name}` is defined twice", procedure.position)
            self.use(procedure.name, "procedure", None, procedure.position)
            self.procedures[procedure.name] = procedure
        checked, variables = [], {}
        for procedure in module.procedures:
            checked.append(self.procedure(procedure))
            variables[procedure.name] = self.variables
        for definition in module.definitions.values():
            self.variables = dict.fromkeys(definition.parameters)
            self.expression(definition.body, 0)
        axioms, laws = self.axioms_and_laws()
        module = module._replace(procedures=tuple(checked), axioms=axioms, laws=laws)
        return module, self.signature(variables)

    def forest(self, forest: ast.Forest) -> None:
        self.use(forest.null.name, "constant", None, forest.null.position)
        for name, position in forest.pointers:
            self.use(name, "function", 1, position)
        for procedure in self.module.procedures:
            if procedure.name in (ast.ALLOC, ast.FREE):
                raise self.source.error(f"`{procedure.name}` is built in, where there is a heap", procedure.position)

    def signature(self, variables: dict[str, dict[str, None]]) -> Signature:
        constants = tuple(name for name, use in self.uses.items() if use.role == "constant")
        sorts = (self.module.sort(owner, name) for owner, names in variables.items() for name in (*names, *constants))
        if self.has_booleans or (self.module.sorts and ast.BOOL in sorts):
            constants += tuple(ast.TRUTH_NAMES.values())
        distinct = (*self.module.unique, *filter(ast.is_literal, constants))
        bodiless = tuple(name for name, procedure in self.procedures.items() if procedure.body is None)
        used = {ast.original(name) or name for names in variables.values() for name in names}
        shared = dict.fromkeys(name for name, _ in self.module.globals if name in used)
        own = {name: tuple(names | shared) for name, names in variables.items() if name not in bodiless}
        functions, relations = self.arities("function"), self.arities("relation")
        return Signature(constants, distinct, functions, relations, own, bodiless, tuple(shared))

    def procedure(self, procedure: ast.Procedure) -> ast.Procedure:
        self.current, self.variables, self.labels, self.gone_to = procedure, {}, {}, []
        self.targets(procedure.parameters, "parameter")
        self.targets(self.module.forest.roots if self.module.forest and not procedure.name else (), "target")
        requires = tuple(self.contract(procedure.requires))
        self.targets(procedure.results, "result")
        self.targets(procedure.modifies, "target")
        ensures = tuple(self.contract(procedure.ensures)) if procedure.name else ()
        body = None if procedure.body is None else self.block(procedure.body, 0)
        ensures = ensures or tuple(self.contract(procedure.ensures))
        for label, position in self.gone_to:
            if label not in self.labels:
                raise self.source.error(f"there is no label `{label}`", position, suggestion(label, self.labels))
        return procedure._replace(body=body, requires=requires, ensures=ensures)

    def contract(self, clauses: tuple[ast.Clause, ...]) -> Iterator[ast.Clause]:
        """Boogie's reader has seen to its scopes and to `old`, and `@post` is over the main program's variables."""
        is_checked = self.module.sorts is not None or self.current.name == ast.MAIN
        for clause in clauses:
            visible = {*self.variables, *self.globals}
            if not is_checked:
                self.require_depth(clause.condition)
                clause = clause._replace(condition=rebuilt(clause.condition, self.without_old))
                self.require_visible(clause, visible)
            self.expression(clause.condition, 0)
            yield clause

    def without_old(self, expression: ast.Expression) -> ast.Expression:
        if not isinstance(expression, ast.Apply | ast.Relation) or expression[0] != "old" or len(expression[1]) != 1:
            return expression
        [inner] = expression.arguments
        if isinstance(expression, ast.Relation):
            inner = ast.as_condition(inner)
        self.applied_in_old += [part for part in subexpressions(inner) if isinstance(part, ast.Apply | ast.Relation)]
        varying = {x for x in names_in(inner) if not (ast.is_literal(x) or self.is_constant(x) or ast.original(x))}
        return renamed(inner, lambda name: ast.old(name) if name in varying else name)

    def require_visible(self, clause: ast.Clause, visible: set[str]) -> None:
        on_entry = self.globals.union(name for name, _ in self.current.parameters)
        for name, position in (e for e in subexpressions(clause.condition) if isinstance(e, ast.Name | ast.Flag)):
            if (original := ast.original(name)) and original not in on_entry:
                raise self.source.error(f"`{original}` has no value on entry", position, "use a parameter or a global")
            if not original and name not in visible and not ast.is_literal(name) and not self.is_constant(name):
                hint = "`requires` sees parameters, globals and constants, and `ensures` also the results"
                raise self.source.error(f"this `{clause.keyword}` cannot see `{name}`", position, hint)

    def block(self, block: ast.Block, depth: int) -> ast.Block:
        return tuple([checked for statement in block for checked in self.statement(statement, depth)])

    def statement(self, statement: ast.Statement, depth: int) -> ast.Block:
        match statement:
            case ast.Assign():
                return (self.assignment(statement, depth),)
            case ast.Call(_, ast.FREE, arguments, position) if self.module.forest:
                if len(arguments) != 1:
                    raise self.source.error(f"`free` takes 1 argument, not {len(arguments)}", position)
                return self.statement(ast.Free(arguments[0], position), depth)
            case ast.Call():
                self.call(statement, depth)
            case ast.Free(cell):
                self.values((cell,), depth)
            case ast.Store():
                self.store(statement, depth)
            case ast.Havoc(targets):
                self.targets(targets, "target")
            case ast.Assume(condition) | ast.Assert(condition):
                self.expression(condition, depth)
            case ast.While(condition, body, position, invariants):
                self.block(invariants, depth)
                self.expression(condition, depth)
                self.loops += 1
                statement = statement._replace(body=self.block(body, self.descend(depth, position)))
                self.loops -= 1
            case ast.If(arms, otherwise, position):
                inner, checked = self.descend(depth, position), []
                for arm in arms:
                    self.expression(arm.condition, depth)
                    checked.append(arm._replace(body=self.block(arm.body, inner)))
                statement = ast.If(tuple(checked), self.block(otherwise, inner), position)
            case ast.Return():
                return self.returning(statement, depth)
            case ast.Jump(keyword, position) if not self.loops:
                raise self.source.error(f"`{keyword}` is outside every loop", position)
            case ast.Label(name, position) if self.labels.setdefault(name, position) != position:
                raise self.source.error(f"the label `{name}` is already on line {self.labels[name].line}", position)
            case ast.Goto(labels):
                self.gone_to += labels
            case ast.Entries(blocks):
                self.block(sum(blocks, ()), depth)
        return (statement,)

    def store(self, store: ast.Store, depth: int) -> None:
        if not self.module.forest:
            hint = "a function never changes; for a heap, declare one, as in `forest head via next until nil;`"
            raise self.source.error("only a variable can be assigned", store.position, hint)
        if len(parts(store.target)) != 1:
            raise self.source.error("a field has one argument, which is its cell", store.position)
        self.expression(store.target, depth)
        self.values((store.value,), depth, may_be_any=True)

    def is_call(self, values: tuple[ast.Expression, ...], targets: int) -> bool:
        first = values[0]
        return len(values) == 1 and isinstance(first, ast.Apply) and (first.function in self.procedures or targets > 1)

    def assignment(self, statement: ast.Assign, depth: int) -> ast.Assign | ast.Call:
        targets, values, position = statement
        if isinstance(values[0], ast.Apply) and self.is_call(values, len(targets)):
            return self.call(ast.Call(targets, values[0].function, values[0].arguments, position), depth)
        if len(targets) != len(values):
            raise self.source.error(f"{counted(len(targets), 'target')} but {counted(len(values), 'value')}", position)
        self.targets(targets, "target")
        self.values(values, depth, may_be_any=True)
        return statement

    def returning(self, statement: ast.Return, depth: int) -> ast.Block:
        values, position, is_bracketed = statement
        results = tuple(ast.Name(name, position) for name, _ in self.current.results)
        if is_bracketed and "return" in self.procedures:
            return (self.call(ast.Call((), "return", values, position), depth),)
        if values and self.is_call(values, 1):
            return self.assignment(ast.Assign(results, values, position), depth), ast.Return((), position)
        if values and len(values) != len(results):
            owner = f"`{self.current.name}`" if self.current.name else "the main program"
            hint = None if results or not self.current.name else "name them, as in `proc p(x) returns (r)`"
            raise self.source.error(f"{owner} has {counted(len(results), 'result')}, not {len(values)}", position, hint)
        self.values(values, depth, may_be_any=True)
        return (statement,)

    def call(self, call: ast.Call, depth: int) -> ast.Call:
        callee = self.procedures.get(call.procedure)
        if callee is None:
            declare = f"declare it, with no body if you like: `proc {call.procedure}(…);`"
            hint = suggestion(call.procedure, self.procedures) or declare
            raise self.source.error(f"there is no procedure `{call.procedure}`", call.position, hint)
        if len(call.arguments) != len(callee.parameters):
            message = f"`{callee.name}` takes {counted(len(callee.parameters), 'argument')}, not {len(call.arguments)}"
            raise self.source.error(message, call.position)
        if len(call.targets) != len(callee.results):
            message = f"`{callee.name}` returns {counted(len(callee.results), 'result')}, not {len(call.targets)}"
            raise self.source.error(message, call.position)
        self.targets(call.targets, "target")
        self.values(call.arguments, depth, may_be_any=True)
        return call
