"""What a program must satisfy beyond its grammar: one role and arity for each name, sound calls, sane size."""

from __future__ import annotations

from typing import NamedTuple

from . import syntax as ast
from .axioms import SHIPPED_AXIOMS
from .errors import Position, counted, suggestion
from .limits import MAX_ARITY, MAX_NESTING
from .source import Source


class Signature(NamedTuple):
    """The names of a program. `variables` is per procedure; `distinct` constants differ from each other.

    `bodiless` has the procedures that have no body.
    """

    constants: tuple[str, ...]
    distinct: tuple[str, ...]
    functions: dict[str, int]
    relations: dict[str, int]
    variables: dict[str, tuple[str, ...]]
    bodiless: tuple[str, ...]


class _Use(NamedTuple):
    role: str
    arity: int | None
    position: Position


def check(module: ast.Module, source: Source) -> tuple[ast.Module, Signature]:
    """The module with its calls told from assignments, and its signature."""
    return _Checker(module, source).run()


class _Checker:
    def __init__(self, module: ast.Module, source: Source) -> None:
        self.module = module
        self.source = source
        self.uses: dict[str, _Use] = {}
        self.procedures: dict[str, ast.Procedure] = {}
        self.variables: dict[str, None] = {}

    def run(self) -> tuple[ast.Module, Signature]:
        for constant in self.module.constants:
            self.use(constant.name, "constant", None, constant.position)
        for procedure in self.module.procedures:
            if procedure.name in self.procedures:
                raise self.source.error(f"procedure `{procedure.name}` is defined twice", procedure.position)
            self.use(procedure.name, "procedure", None, procedure.position)
            self.procedures[procedure.name] = procedure
        checked, variables = [], {}
        for procedure in self.module.procedures:
            self.variables = {}
            self.targets(procedure.parameters, "parameter")
            self.targets(procedure.results, "result")
            if procedure.body is not None:
                procedure = procedure._replace(body=self.block(procedure.body, 0))
                variables[procedure.name] = tuple(self.variables)
            checked.append(procedure)
        axioms, laws = self.axioms_and_laws()
        constants = tuple(name for name, use in self.uses.items() if use.role == "constant")
        distinct = (*self.module.unique, *filter(ast.is_numeral, constants))
        bodiless = tuple(procedure.name for procedure in checked if procedure.body is None)
        functions, relations = self.arities("function"), self.arities("relation")
        signature = Signature(constants, distinct, functions, relations, variables, bodiless)
        return self.module._replace(procedures=tuple(checked), axioms=axioms, laws=laws), signature

    def arities(self, role: str) -> dict[str, int]:
        return {name: use.arity or 0 for name, use in self.uses.items() if use.role == role}

    def use(self, name: str, role: str, arity: int | None, position: Position) -> None:
        first = self.uses.get(name)
        if first is None:
            if arity is not None and arity > MAX_ARITY:
                raise self.source.error(f"`{name}` has more than the limit of {MAX_ARITY} arguments", position)
            self.uses[name] = _Use(role, arity, position)
        elif first.role != role:
            hint = "a call is a statement of its own, as in `x := p(y);`" if first.role == "procedure" else None
            message = f"`{name}` is used as a {role} here, but as a {first.role} on line {first.position.line}"
            raise self.source.error(message, position, hint)
        elif first.arity != arity:
            here = counted(arity or 0, "argument")
            message = f"`{name}` has {here} here, but {first.arity} on line {first.position.line}"
            raise self.source.error(message, position)

    def is_constant(self, name: str) -> bool:
        return name in self.uses and self.uses[name].role == "constant"

    def targets(self, names: tuple[ast.Name, ...], what: str) -> None:
        seen = set()
        for name, position in names:
            if self.is_constant(name):
                problem = "be assigned" if what == "target" else f"be a {what}"
                raise self.source.error(f"`{name}` is a constant, so it cannot {problem}", position)
            if name in seen:
                raise self.source.error(f"the {what} `{name}` is repeated", position)
            seen.add(name)
            self.use(name, "variable", None, position)
            self.variables[name] = None

    def descend(self, depth: int, position: Position) -> int:
        if depth >= MAX_NESTING:
            raise self.source.error(f"this is nested deeper than the limit of {MAX_NESTING} levels", position)
        return depth + 1

    def terms(self, terms: tuple[ast.Term, ...], depth: int) -> None:
        for term in terms:
            if isinstance(term, ast.Apply):
                self.use(term.function, "function", len(term.arguments), term.position)
                self.terms(term.arguments, self.descend(depth, term.position))
            elif term.name in self.variables:
                continue
            elif ast.is_numeral(term.name) or self.is_constant(term.name):
                self.use(term.name, "constant", None, term.position)
            else:
                self.use(term.name, "variable", None, term.position)
                self.variables[term.name] = None

    def condition(self, condition: ast.Condition, depth: int) -> None:
        match condition:
            case ast.Equality(left, right):
                self.terms((left, right), depth)
            case ast.Relation(relation, arguments, position):
                self.use(relation, "relation", len(arguments), position)
                self.terms(arguments, depth)
            case ast.Not(operand, position):
                self.condition(operand, self.descend(depth, position))
            case ast.Junction(_, operands, position):
                for operand in operands:
                    self.condition(operand, self.descend(depth, position))

    def block(self, block: ast.Block, depth: int) -> ast.Block:
        return tuple([self.statement(statement, depth) for statement in block])

    def statement(self, statement: ast.Statement, depth: int) -> ast.Statement:
        match statement:
            case ast.Assign():
                return self.assignment(statement, depth)
            case ast.Call():
                return self.call(statement, depth)
            case ast.Havoc(targets):
                self.targets(targets, "target")
            case ast.Assume(condition) | ast.Assert(condition):
                self.condition(condition, depth)
            case ast.While(condition, body, position):
                self.condition(condition, depth)
                return ast.While(condition, self.block(body, self.descend(depth, position)), position)
            case ast.If(arms, otherwise, position):
                inner, checked = self.descend(depth, position), []
                for arm in arms:
                    self.condition(arm.condition, depth)
                    checked.append(arm._replace(body=self.block(arm.body, inner)))
                return ast.If(tuple(checked), self.block(otherwise, inner), position)
        return statement

    def assignment(self, statement: ast.Assign, depth: int) -> ast.Statement:
        targets, values, position = statement
        value = values[0]
        if isinstance(value, ast.Apply) and (value.function in self.procedures or len(targets) > len(values)):
            return self.call(ast.Call(targets, value.function, value.arguments, position), depth)
        if len(targets) != len(values):
            raise self.source.error("several targets need a procedure call on the right", position)
        self.targets(targets, "target")
        self.terms(values, depth)
        return statement

    def call(self, call: ast.Call, depth: int) -> ast.Call:
        callee = self.procedures.get(call.procedure)
        if callee is None:
            hint = suggestion(call.procedure, self.procedures)
            raise self.source.error(f"there is no procedure `{call.procedure}`", call.position, hint)
        if len(call.arguments) != len(callee.parameters):
            message = f"`{callee.name}` takes {counted(len(callee.parameters), 'argument')}, not {len(call.arguments)}"
            raise self.source.error(message, call.position)
        if len(call.targets) != len(callee.results):
            message = f"`{callee.name}` returns {counted(len(callee.results), 'result')}, not {len(call.targets)}"
            raise self.source.error(message, call.position)
        self.targets(call.targets, "target")
        self.terms(call.arguments, depth)
        return call._replace(has_body=callee.body is not None)

    def axioms_and_laws(self) -> tuple[tuple[ast.Axiom, ...], tuple[ast.Law, ...]]:
        """`axiom P(c)` is a law if the program has such a relation and constant. Otherwise P is the name of one."""
        axioms, laws = [], list(map(self.law, self.module.laws))
        for axiom in self.module.axioms:
            name, symbol, position = axiom
            if name in self.arities("relation") and (self.is_constant(symbol) or ast.is_numeral(symbol)):
                laws.append(
                    self.law(ast.Law((), ast.Relation(name, (ast.Name(symbol, position),), position), position))
                )
            else:
                axioms.append(self.shipped_axiom(axiom) if name in SHIPPED_AXIOMS else axiom)
        return tuple(axioms), tuple(laws)

    def law(self, law: ast.Law) -> ast.Law:
        self.variables = {}
        for name, position in law.variables:
            if name in self.variables:
                raise self.source.error(f"the variable `{name}` is repeated", position)
            self.variables[name] = None
        bound = set(self.variables)
        self.condition(law.body, 0)
        for atom in ast.atoms(law.body):
            if isinstance(atom, ast.Truth) and atom.value is None:
                raise self.source.error("a law cannot go either way, so it cannot have a `*`", atom.position)
            for term in ast.subterms(atom):
                if isinstance(term, ast.Name) and term.name not in bound and not self.is_constant(term.name):
                    hint = f"bind it, as in `axiom forall {term.name} :: …`, or declare `const {term.name};`"
                    raise self.source.error(f"`{term.name}` is neither bound nor a constant", term.position, hint)
        return law

    def shipped_axiom(self, axiom: ast.Axiom) -> ast.Axiom:
        law, symbol, position = axiom
        role, arities = SHIPPED_AXIOMS[law]
        self.use(symbol, role, self.uses[symbol].arity if symbol in self.uses else 2, position)
        if self.uses[symbol].arity not in arities:
            wanted = " or ".join(map(str, arities))
            raise self.source.error(f"`{law}` needs a {role} of {wanted} arguments, which `{symbol}` is not", position)
        if law == "irreflexive" and any(other[:2] == ("reflexive", symbol) for other in self.module.axioms):
            raise self.source.error(f"`{symbol}` cannot be both reflexive and irreflexive", position)
        return axiom
