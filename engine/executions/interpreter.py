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
from ...frontend.walks import blocks_in, parts, reads_a_field, statements_in
from .memory import Fault, Memory
from .witness import Model

Finished = tuple[Position, str]
"""A source step that has run, and its outcome."""

_Variables = dict[str, str]
_Activation = Generator["Finished | _Activation", None, None]


def runs_on(program: Program, model: Model, expected: Sequence[Finished]) -> bool:
    """Whether the model obeys the program's axioms, and the program takes exactly these first steps on it."""
    if not obeys_axioms(program, model):
        return False
    failing_step = len(expected) - 1 if expected and expected[-1][1] == "fails" else None
    interpreter = _Interpreter(program, model, failing_step)
    if interpreter.memory and not interpreter.memory.is_a_forest():
        return False
    taken = interpreter.steps()
    return all(next(taken, None) == step for step in expected)


def obeys_axioms(program: Program, model: Model) -> bool:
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
        for elements in product(*(_domain(model, sort) for sort in law.sorted_variables().values()))
    )


def _domain(model: Model, sort: str) -> Sequence[str]:
    return list(ast.TRUTH_NAMES.values()) if sort == ast.BOOL else (model.sorts or {}).get(sort, model.elements)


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


class _Jump(Exception):
    """`break`, `continue`, `return`, or `goto` with its label."""

    def __init__(self, keyword: str, label: str = "") -> None:
        self.keyword, self.label = keyword, label


class _Interpreter:
    """`shared` has the constants and the globals. A block that is given a `label` starts there."""

    def __init__(self, program: Program, model: Model, failing_step: int | None) -> None:
        module, signature = program.module, program.graph.signature
        self.model = model
        self.default = model.elements[0]
        self.procedures = {procedure.name: procedure for procedure in module.procedures}
        self.definitions = module.definitions
        self.shared = {name: model.start.get(name, self.default) for name in (*signature.constants, *signature.globals)}
        self.globals = signature.globals
        self.havocs, self.choices, self.locals = iter(model.havocs), iter(model.choices), iter(model.locals)
        self.failing_step = failing_step
        self.finished = 0
        self.labels: dict[int, set[str]] = {}
        self.program, self.forest = program, module.forest
        self.memory = Memory(module.forest, model) if module.forest else None
        self.fields = module.forest.fields if module.forest else frozenset()
        if self.memory:
            self.shared[self.memory.null] = self.memory.null

    def steps(self) -> Iterator[Finished]:
        """Calls go on an explicit stack, since a witness may recurse deeper than Python does."""
        start = {name: value for name, value in self.model.start.items() if name not in self.shared}
        stack = [self.procedure(self.procedures[ast.MAIN], start)]
        while stack:
            try:
                item = next(stack[-1], None)
            except Fault as fault:
                yield fault.position, "fails"
                return
            if item is None:
                stack.pop()
            elif isinstance(item, tuple):
                self.finished += 1
                yield item
            else:
                stack.append(item)

    def value(self, term: ast.Expression, variables: _Variables) -> str:
        match term:
            case ast.Name(name) | ast.Flag(name):
                return variables.get(name) or self.shared.get(name, self.default)
            case ast.Apply(symbol, arguments) | ast.Relation(symbol, arguments) if symbol in self.definitions:
                parameters, body = self.definitions[symbol]
                return self.value(body, dict(zip(parameters, self.values(arguments, variables), strict=True)))
            case ast.Apply(field, (cell,), at) | ast.Relation(field, (cell,), at) if (
                self.memory and field in self.fields
            ):
                return self.memory.load(field, self.value(cell, variables), at)
            case ast.Apply(ast.ALLOC) if self.memory:
                return self.memory.allocate()
            case ast.Apply(function, arguments):
                return self.model.functions.get(function, {}).get(self.values(arguments, variables), self.default)
            case ast.Conditional(condition, then, otherwise):
                return self.value(then if self.holds(condition, variables) else otherwise, variables)
        return ast.TRUTH_NAMES[self.holds(term, variables)]

    def values(self, terms: Sequence[ast.Expression], variables: _Variables) -> tuple[str, ...]:
        return tuple([self.value(term, variables) for term in terms])

    def assigned_values(self, terms: Sequence[ast.Expression], variables: _Variables) -> list[str]:
        """Here a lone `*` is any value."""
        return [
            self.havoc() if isinstance(term, ast.Truth) and term.value is None else self.value(term, variables)
            for term in terms
        ]

    def havoc(self) -> str:
        return next(self.havocs, self.default)

    def holds(self, condition: ast.Condition, variables: _Variables) -> bool:
        match condition:
            case ast.Truth(value):
                return next(self.choices, False) if value is None else value
            case ast.Equality(left, right, equal):
                return (self.value(left, variables) == self.value(right, variables)) == equal
            case ast.Relation(relation, arguments) if relation not in self.definitions and relation not in self.fields:
                return self.model.relations.get(relation, {}).get(self.values(arguments, variables), False)
            case ast.Not(operand):
                return not self.holds(operand, variables)
            case ast.Junction(operator, joined):
                operands = (self.holds(operand, variables) for operand in joined)
                if operator in ("&&", "||"):
                    return all(operands) if operator == "&&" else any(operands)
                return next(operands) == next(operands) if operator == "<=>" else not next(operands) or next(operands)
        return self.value(condition, variables) == ast.TRUTH_NAMES[True]

    def assign(self, targets: Sequence[ast.Name], values: Sequence[str], variables: _Variables) -> None:
        for (name, _), value in zip(targets, values, strict=True):
            (self.shared if name in self.shared else variables)[name] = value

    def keep_old_values(self, procedure: ast.Procedure, variables: _Variables) -> None:
        for name in (*(parameter.name for parameter in procedure.parameters), *self.globals):
            variables[ast.old(name)] = self.value(ast.Name(name, procedure.position), variables)

    def set_locations(self, memory: Memory, procedure: ast.Procedure, variables: _Variables) -> None:
        given = {*dict(procedure.parameters), *self.globals} if procedure.name else set()
        for name in self.program.graph.signature.variables[procedure.name]:
            if name not in given and self.program.module.sort(procedure.name, name) == ast.LOCATION:
                first = memory.null if procedure.name else memory.roots.get(name, memory.null)
                self.assign([ast.Name(name, procedure.position)], [first], variables)

    def procedure(self, procedure: ast.Procedure, variables: _Variables) -> _Activation:
        if self.memory:
            self.set_locations(self.memory, procedure, variables)
        self.keep_old_values(procedure, variables)
        yield from self.block(procedure.requires, procedure, variables)
        jump = _Jump("goto")
        while jump.keyword == "goto":
            try:
                yield from self.block(procedure.body or (), procedure, variables, jump.label)
                break
            except _Jump as taken:
                jump = taken
        yield from self.block(procedure.ensures, procedure, variables)

    def has_label(self, statement: ast.Statement, label: str) -> bool:
        if id(statement) not in self.labels:
            self.labels[id(statement)] = {s.name for s in statements_in((statement,)) if isinstance(s, ast.Label)}
        return label in self.labels[id(statement)]

    def block(self, block: ast.Block, owner: ast.Procedure, variables: _Variables, label: str = "") -> _Activation:
        for statement in block:
            if label and not self.has_label(statement, label):
                continue
            match statement:
                case ast.If():
                    yield from self.branch(statement, owner, variables, label)
                case ast.While():
                    yield from self.loop(statement, owner, variables, label)
                case ast.Call():
                    yield from self.call(statement, variables)
                case ast.Entries(blocks):
                    chosen = (b for b in blocks if isinstance(b[-1], ast.Call) and b[-1].procedure == self.model.entry)
                    yield from self.block(next(chosen, blocks[-1]), owner, variables)
                case ast.Jump() | ast.Return() | ast.Goto():
                    yield from self.jump(statement, owner, variables)
                case ast.Label():
                    pass
                case _:
                    yield statement.position, self.simple(statement, variables)
            label = ""

    def jump(
        self, statement: ast.Jump | ast.Return | ast.Goto, owner: ast.Procedure, variables: _Variables
    ) -> _Activation:
        outcome, jump = "", _Jump(statement.keyword if isinstance(statement, ast.Jump) else "return")
        if isinstance(statement, ast.Return) and statement.values:
            self.assign(owner.results, self.assigned_values(statement.values, variables), variables)
        elif isinstance(statement, ast.Goto):
            *first, last = statement.labels
            jump = _Jump("goto", next((label for label in first if next(self.choices, False)), last).name)
            outcome = jump.label if first else ""
        yield statement.position, outcome
        raise jump

    def branch(self, statement: ast.If, owner: ast.Procedure, variables: _Variables, label: str) -> _Activation:
        if label:
            body = next(block for block in blocks_in(statement) if any(self.has_label(s, label) for s in block))
            yield from self.block(body, owner, variables, label)
            return
        for condition, body, position in statement.arms:
            if self.holds(condition, variables):
                yield position, "true"
                yield from self.block(body, owner, variables)
                return
            yield position, "false"
        yield from self.block(statement.otherwise, owner, variables)

    def loop(self, statement: ast.While, owner: ast.Procedure, variables: _Variables, label: str) -> _Activation:
        while True:
            if not label:
                yield from self.block(statement.invariants, owner, variables)
                goes_on = self.holds(statement.condition, variables)
                yield statement.position, ast.TRUTH_NAMES[goes_on]
                if not goes_on:
                    return
            try:
                yield from self.block(statement.body, owner, variables, label)
            except _Jump as jump:
                if jump.keyword == "break":
                    return
                if jump.keyword != "continue":
                    raise
            label = ""

    def call(self, call: ast.Call, variables: _Variables) -> _Activation:
        callee, outcome = self.procedures[call.procedure], ""
        arguments = self.assigned_values(call.arguments, variables)
        inner = {} if callee.body is None else dict(next(self.locals, {}))
        self.assign(callee.parameters, arguments, inner)
        if callee.body is None:
            self.keep_old_values(callee, inner)
            for clause in (clause for clause in callee.requires if isinstance(clause, ast.Assert)):
                yield call.position, self.simple(clause, inner)
            modified = [name for name in self.globals if name in dict(callee.modifies)]
            for name in (*callee.results, *(ast.Name(name, call.position) for name in modified)):
                self.assign([name], [self.havoc()], inner)
            outcome = "" if all(self.holds(clause.condition, inner) for clause in callee.ensures) else "blocks"
        else:
            yield self.procedure(callee, inner)
        self.assign(call.targets, self.values(callee.results, inner), variables)
        if not call.is_entry:
            yield call.position, outcome

    def simple(self, statement: ast.Statement, variables: _Variables) -> str:
        match statement:
            case ast.Assign(targets, values):
                self.assign(targets, self.assigned_values(values, variables), variables)
            case ast.Havoc(targets):
                self.assign(targets, [self.havoc() for _ in targets], variables)
            case ast.Store(target, value, position) if self.memory:
                owner, new = self.assigned_values([*parts(target), value], variables)
                self.memory.store(str(target[0]), owner, new, position)
            case ast.Free(cell, position) if self.memory:
                self.memory.free(self.value(cell, variables), position)
            case ast.Assume(condition):
                return "" if self.holds(condition, variables) else "blocks"
            case ast.Assert(condition) if self.finished == self.failing_step:
                return "" if self.holds(condition, variables) else "fails"
            case ast.Assert(condition) if reads_a_field(condition, self.forest):
                self.holds(condition, variables)
        return ""
