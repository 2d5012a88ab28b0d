"""A program as constrained Horn clauses, the usual way to give it to a solver such as Z3 Spacer.

There is a predicate for each join point and call site, and for each procedure's entry and exit, over the variables that
are live there and the procedure's inputs. Each function is an array that is passed along unchanged. Dead assignments
are left out. The clauses are satisfiable exactly when the program is safe.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..engine.automaton.blocks import Reduction, sliced
from ..engine.automaton.plan import call_on, paths_from
from ..frontend.cfg import Edge, Routine
from ..frontend.errors import InputError
from ..frontend.letters import Compare, Compute, Copy, Havoc, Invoke, Test, reads, writes
from ..frontend.program import Program
from .smt import apply, comment, conjunction, literal, symbol


def horn_clauses(program: Program) -> str:
    program.refuse_heap("an export to Horn clauses")
    for position in sorted(
        [*(a.position for a in program.module.axioms), *(law.position for law in program.module.laws)]
    ):
        raise InputError("axioms cannot be written as Horn clauses over arrays", program.name, *position)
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
        self.letters = {
            id(path): sliced([edge.letter for edge in path if edge.letter], set(self.live(path[-1].target)))[0]
            for paths in self.reduction.paths.values()
            for path in paths
        }
        signature, kept = graph.signature, [letter for letters in self.letters.values() for letter in letters]
        used = {x.function for x in kept if isinstance(x, Compute)} | {x.relation for x in kept if isinstance(x, Test)}
        self.shared = {symbol("c", name): "Int" for name in signature.constants}
        for result, arities in (("Int", signature.functions), ("Bool", signature.relations)):
            tables = {f: "(Array Int " * n + result + ")" * n for f, n in arities.items() if f in used}
            self.shared |= {symbol("f", f): sort for f, sort in tables.items()}
        self.fresh: dict[str, str] = {}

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
        distinct = [symbol("c", name) for name in graph.signature.distinct]
        yield self.clause([apply("distinct", distinct)] * (len(distinct) > 1), self.at(graph.main.entry, {}))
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

    def clause(self, body: Sequence[str], head: str, definitions: Sequence[str] = ()) -> str:
        bound = " ".join(f"({name} {sort})" for name, sort in (self.shared | self.fresh).items())
        self.fresh = {}
        implication = " ".join([*definitions, f"(=> {conjunction(body)} {head})"]) + ")" * len(definitions)
        return f"(assert (forall ({bound}) {implication}))" if bound else f"(assert {implication})"

    def path(self, path: Sequence[Edge]) -> Iterator[str]:
        values: dict[str, str] = {}
        definitions: list[str] = []
        body = [self.at(path[0].source, values)]
        for number, letter in enumerate(self.letters[id(path)]):
            operands = [self.value(name, values) for name in reads(letter)]
            if isinstance(letter, Compare):
                body.append(literal(apply("=", operands), letter.equal))
            elif isinstance(letter, Test):
                body.append(literal(_select(letter.relation, operands), letter.holds))
            elif isinstance(letter, Copy):
                values[letter.target] = operands[0]
            elif isinstance(letter, Havoc | Invoke):
                values |= {
                    x: self.variable("havoc", f"{number}_{i}" if i else number) for i, x in enumerate(writes(letter))
                }
            elif isinstance(letter, Compute):
                values[letter.target] = f"new.{number}"
                definitions.append(f"(let ((new.{number} {_select(letter.function, operands)}))")
        target = path[-1].target
        head = "false" if target in self.failures else self.at(target, values)
        yield self.clause(body, head, definitions)

    def call(self, edge: Edge) -> Iterator[str]:
        call = call_on(edge)
        assert call is not None
        callee = self.graph.routines[call.procedure]
        passed = dict(zip(callee.parameters, call.arguments, strict=True))

        def inputs() -> list[str]:
            return [self.value(passed[x], {}) for x in self.inputs(callee)]

        parameters = dict(zip(self.inputs(callee), inputs(), strict=True))
        locals_ = {x: self.variable("local", x) for x in self.live(callee.entry) if x not in parameters}
        yield self.clause([self.at(edge.source, {})], self.at(callee.entry, parameters | locals_, inputs()))
        if edge.target in self.reduction.paths:
            results = {x: self.variable("result", x) for x in callee.results}
            body = [self.at(edge.source, {}), self.at(callee.exit, results, inputs())]
            yield self.clause(body, self.at(edge.target, dict(zip(call.targets, results.values(), strict=True))))


def _select(table: str, arguments: Sequence[str]) -> str:
    text = symbol("f", table)
    for argument in arguments:
        text = f"(select {text} {argument})"
    return text
