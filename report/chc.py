"""A program as constrained Horn clauses, the usual way to give it to a solver such as Z3 Spacer.

There is a predicate for each join point, call site and procedure, over the variables that are live there. Each
function is an array that is passed along unchanged. The clauses are satisfiable exactly when the program is safe.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..engine.blocks import Reduction
from ..engine.plan import call_on, paths_from
from ..frontend.cfg import Edge, Routine
from ..frontend.errors import InputError
from ..frontend.letters import Compare, Compute, Copy, Havoc, Test, reads
from ..frontend.program import Program
from .smt import apply, comment, conjunction, literal, symbol


def horn_clauses(program: Program) -> str:
    for _, _, (line, column) in program.module.axioms:
        raise InputError("axioms cannot be written as Horn clauses over arrays", program.name, line, column)
    return "".join(f"{line}\n" for line in _Encoding(program).lines())


class _Encoding:
    def __init__(self, program: Program) -> None:
        self.program = program
        graph = self.graph = program.graph
        edges = graph.edges()
        cuts = {node for node, entering in Counter(edge.target for edge in edges).items() if entering > 1}
        # A join that only leads on to another needs no predicate of its own.
        cuts = {node for node in cuts if not self._leads_straight_to(node, cuts)} | set(graph.loop_heads)
        cuts.update(node for edge in edges if call_on(edge) for node in edge[:2])
        cuts.update(node for routine in graph.routines.values() for node in (routine.entry, routine.exit))
        self.failures = {assertion.failure for assertion in graph.assertions}
        paths = {node: list(paths_from(graph, node, cuts.__contains__)) for node in sorted(cuts)}
        self.reduction = Reduction(graph, paths, self.failures, range(len(graph.outgoing)))
        self.reduction.plan()
        signature = graph.signature
        self.shared = {symbol("c", name): "Int" for name in signature.constants}
        for result, arities in (("Int", signature.functions), ("Bool", signature.relations)):
            self.shared |= {symbol("f", f): "(Array Int " * n + result + ")" * n for f, n in arities.items()}
        self.fresh: dict[str, str] = {}
        self.can_fail_in_call = any(graph.owner[node] for node in self.failures)

    def _leads_straight_to(self, node: int, joins: set[int]) -> bool:
        while len(edges := self.graph.outgoing[node]) == 1 and edges[0].letter is None:
            node = edges[0].target
            if node in joins:
                return True
        return False

    def live(self, node: int) -> list[str]:
        return sorted(self.reduction.live.get(node, set()).difference(self.graph.signature.constants))

    def inputs(self, routine: Routine) -> list[str]:
        return [x for x in routine.parameters if x in self.live(routine.entry)]

    def lines(self) -> Iterator[str]:
        graph = self.graph
        yield comment(f"Horn clauses for {self.program.name}: sat means safe, and unsat means unsafe.")
        yield "(set-logic HORN)"
        for node in self.reduction.paths:
            yield self.declare(f"at.{node}", len(self.inputs(graph.routine_at(node))) + len(self.live(node)))
        for routine in graph.routines.values():
            if routine is not graph.main and self.can_fail_in_call:
                yield self.declare(symbol("fails", routine.name), len(self.inputs(routine)))
        for routine in graph.routines.values():
            distinct = [symbol("c", name) for name in graph.signature.distinct]
            start = {x: self.variable("old", x) for x in self.inputs(routine)}
            yield self.clause([apply("distinct", distinct)] * (len(distinct) > 1), self.at(routine.entry, start))
        for paths in self.reduction.paths.values():
            for path in paths:
                yield from self.call(path[0]) if call_on(path[0]) else self.path(path)
        yield "(check-sat)"

    def declare(self, predicate: str, values: int) -> str:
        return f"(declare-fun {predicate} ({' '.join([*self.shared.values(), *['Int'] * values])}) Bool)"

    def variable(self, role: str, name: object) -> str:
        self.fresh[symbol(role, name)] = "Int"
        return symbol(role, name)

    def value(self, name: str, values: Mapping[str, str]) -> str:
        if name in self.graph.signature.constants:
            return symbol("c", name)
        return values.get(name) or self.variable("v", name)

    def at(self, node: int, values: Mapping[str, str], inputs: Sequence[str] | None = None) -> str:
        old = [self.variable("old", x) for x in self.inputs(self.graph.routine_at(node))] if inputs is None else inputs
        return apply(f"at.{node}", [*self.shared, *old, *(self.value(x, values) for x in self.live(node))])

    def fails(self, routine: Routine, inputs: Sequence[str] | None = None) -> str:
        if routine is self.graph.main:
            return "false"
        old = [self.variable("old", x) for x in self.inputs(routine)] if inputs is None else inputs
        return apply(symbol("fails", routine.name), [*self.shared, *old])

    def clause(self, body: Sequence[str], head: str) -> str:
        bound = " ".join(f"({name} {sort})" for name, sort in (self.shared | self.fresh).items())
        self.fresh = {}
        implication = f"(=> {conjunction(body)} {head})"
        return f"(assert (forall ({bound}) {implication}))" if bound else f"(assert {implication})"

    def path(self, path: Sequence[Edge]) -> Iterator[str]:
        values: dict[str, str] = {}
        body = [self.at(path[0].source, values)]
        for number, letter in enumerate(edge.letter for edge in path if edge.letter):
            operands = [self.value(name, values) for name in reads(letter)]
            if isinstance(letter, Compare):
                body.append(literal(apply("=", operands), letter.equal))
            elif isinstance(letter, Test):
                body.append(literal(_select(letter.relation, operands), letter.holds))
            elif isinstance(letter, Copy):
                values[letter.target] = operands[0]
            elif isinstance(letter, Compute | Havoc):
                values[letter.target] = self.variable("new", number)
                if isinstance(letter, Compute):
                    body.append(f"(= {values[letter.target]} {_select(letter.function, operands)})")
        target = path[-1].target
        yield self.clause(body, self.fails(self.graph.routine_at(target)) if target in self.failures else self.at(target, values))

    def call(self, edge: Edge) -> Iterator[str]:
        call = call_on(edge)
        assert call is not None
        callee = self.graph.routines[call.procedure]

        def inputs() -> list[str]:
            passed = dict(zip(callee.parameters, call.arguments, strict=True))
            return [self.value(passed[x], {}) for x in self.inputs(callee)]

        if self.can_fail_in_call:
            body = [self.at(edge.source, {}), self.fails(callee, inputs())]
            yield self.clause(body, self.fails(self.graph.routine_at(edge.source)))
        if edge.target in self.reduction.paths:
            results = {x: self.variable("result", x) for x in callee.results}
            body = [self.at(edge.source, {}), self.at(callee.exit, results, inputs())]
            yield self.clause(body, self.at(edge.target, dict(zip(call.targets, results.values(), strict=True))))


def _select(table: str, arguments: Sequence[str]) -> str:
    text = symbol("f", table)
    for argument in arguments:
        text = f"(select {text} {argument})"
    return text
