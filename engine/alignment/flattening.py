"""Taking the calls out of a program: a call is written out, a tail call is a jump, and the rest become functions.

Two recursive procedures share their functions on a condition that the flow itself checks: wherever the second is
called, the two bodies agree, given that their own calls do. By induction on the calls, they then agree where both end.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ...frontend.cfg import Edge, Routine
from ...frontend.letters import TEMPORARY_PREFIX, Call, Compare, Compute, Copy, Drop, Havoc, Invoke, is_temporary
from ...frontend.program import Program
from ...frontend.syntax import DATA
from .flow import GOAL, START, Arc, Flow, renamed
from .procedures import Abstraction, Claim, Procedures

_FAILURE, _DISAGREEMENT = "failure", "disagreement"


class _Mode(NamedTuple):
    """What leads to the goal from this copy of a procedure, if anything, and how it treats summarised callees."""

    seeks: str | None
    unfolds: bool
    shares: bool = True


class _Activation(NamedTuple):
    """One call, written out. Its tail calls jump to `copies`: each has its first node and its names."""

    mode: _Mode
    results: Sequence[str]
    end: int
    copies: dict[str, tuple[int, dict[str, str]]]


def flattened(program: Program, procedures: Procedures, abstraction: Abstraction, failures: Collection[int]) -> Flow:
    """If the flow cannot reach its goal, the program cannot reach any of the nodes `failures`."""
    flattening = _Flattening(program, procedures, abstraction, failures)
    for seeks in (_FAILURE, *[_DISAGREEMENT] * bool(abstraction.claims)):
        flattening.flow.join(START, start := flattening.flow.node())
        flattening.run(program.graph.main, (), start, _Mode(seeks, abstraction.unfolds))
    flattening.flow.trim()
    return flattening.flow


class _Flattening:
    def __init__(
        self, program: Program, procedures: Procedures, abstraction: Abstraction, failures: Collection[int]
    ) -> None:
        self.program, self.graph, self.procedures = program, program.graph, procedures
        self.claims, self.unfolds, self.loops = abstraction
        self.failures = sorted(failures)
        signature = self.graph.signature
        self.flow = Flow([*signature.constants, *signature.functions, *signature.relations])
        self.symbols: dict[tuple[str, int], str] = {}
        self.descents: dict[tuple[str, str], tuple[int, list[str]]] = {}

    def temporaries(self, count: int) -> list[str]:
        return [self.flow.fresh(TEMPORARY_PREFIX, DATA) for _ in range(count)]

    def copied(self, targets: Iterable[str], sources: Iterable[str], node: int) -> int:
        return self.flow.chain(node, map(Copy, targets, sources))

    def run(self, routine: Routine, arguments: Sequence[str], node: int, mode: _Mode) -> tuple[Sequence[str], int]:
        """Write out a call. Returns the names of its results, and the node after it."""
        activation = _Activation(mode, self.temporaries(len(routine.results)), self.flow.node(), {})
        self.enter(routine, arguments, node, activation)
        return activation.results, activation.end

    def enter(self, routine: Routine, arguments: Sequence[str], node: int, activation: _Activation) -> None:
        is_new = routine.name not in activation.copies
        if is_new:
            activation.copies[routine.name] = (
                self.flow.node(),
                {x: self.variable(routine, x) for x in routine.variables},
            )
        first, names = activation.copies[routine.name]
        if not is_new:
            arguments, node = (held := self.temporaries(len(arguments))), self.copied(held, arguments, node)
        self.flow.join(self.copied([names[x] for x in routine.parameters], arguments, node), first)
        if is_new:
            unset = [Havoc(names[x]) for x in routine.variables if routine.name and x not in routine.parameters]
            self.body(routine, self.flow.chain(first, unset), names, activation)

    def variable(self, routine: Routine, name: str) -> str:
        if is_temporary(name):
            return self.temporaries(1)[0]
        owner = routine.name.replace("::", ".").rstrip(".")
        stem = f"{owner}.{self.program.spelling(name)}" if owner else name.replace("::", ".")
        return self.flow.fresh(stem, self.program.module.sort(routine.name, name))

    def body(self, routine: Routine, start: int, names: dict[str, str], activation: _Activation) -> None:
        flow, edges = self.flow, self.procedures.edges[routine.name]
        nodes = {node: flow.node() for node in sorted({routine.exit, *(node for e in edges for node in e[:2])})}
        flow.join(start, nodes[routine.entry])
        for edge in edges:
            source, letter = nodes[edge.source], edge.letter
            if isinstance(letter, Call):
                source = self.call(edge, letter, names, source, activation)
            elif isinstance(letter, Invoke):
                source = flow.chain(source, [Havoc(names[target]) for target in letter.targets])
            flow.arcs[source].append(self.arc(edge, nodes[edge.target], names))
        results = [names[result] for result in routine.results]
        flow.join(self.copied(activation.results, results, nodes[routine.exit]), activation.end)
        for failure in self.failures if activation.mode.seeks == _FAILURE else ():
            if failure in nodes:
                flow.join(nodes[failure], GOAL)

    def arc(self, edge: Edge, target: int, names: dict[str, str]) -> Arc:
        if isinstance(edge.letter, Call | Invoke | Drop | None):
            return Arc(target, None, edge if len(self.graph.outgoing[edge.source]) > 1 else None)
        return Arc(target, renamed(edge.letter, names, names.__getitem__), edge)

    def call(self, edge: Edge, call: Call, names: dict[str, str], node: int, activation: _Activation) -> int:
        callee, arguments = self.graph.routines[call.procedure], [names.get(x, x) for x in call.arguments]
        is_summarised = callee.name in self.procedures.summarised
        if (self.loops or not is_summarised) and self.procedures.is_tail_call(edge, call):
            self.enter(callee, arguments, node, activation)
            return self.flow.node()
        if is_summarised:
            results, node = self.summarised(callee, arguments, node, activation.mode)
        else:
            results, node = self.run(callee, arguments, node, activation.mode)
        return self.copied([names[target] for target in call.targets], results, node)

    def summarised(
        self, callee: Routine, arguments: Sequence[str], node: int, mode: _Mode
    ) -> tuple[Sequence[str], int]:
        flow, results = self.flow, self.temporaries(len(callee.results))
        flow.is_exact = False
        owners = [self.graph.owner[failure] for failure in self.failures]
        sought = owners if mode.seeks == _FAILURE else [claim.procedure for claim in self.claims]
        if mode.seeks and not self.procedures.reach[callee.name].isdisjoint(sought):
            flow.join(node, inward := flow.node())
            self.descend(callee, arguments, inward, mode.seeks)
            flow.join(node, node := flow.node())
        if callee.name not in self.procedures.functions:
            return results, flow.chain(node, map(Havoc, results))
        itself = Claim(callee.name, callee.name, tuple(range(len(arguments))), tuple(range(len(results))))
        for _, partner, order, places in (self.claims_of(callee) if mode.shares else []) or [itself]:
            operands = tuple(arguments[place] for place in order)
            node = flow.chain(
                node, [Compute(results[own], self.symbol(partner, i), operands) for i, own in enumerate(places)]
            )
        if mode.unfolds:
            unfolded, node = self.run(callee, arguments, node, _Mode(None, False, mode.shares))
            node = flow.chain(node, [Compare(x, y, True) for x, y in zip(results, unfolded, strict=True)])
        return results, node

    def claims_of(self, callee: Routine) -> list[Claim]:
        """If there are any, they cover all its results."""
        return [claim for claim in self.claims if claim.procedure == callee.name]

    def symbol(self, procedure: str, place: int) -> str:
        """The function that gives one result of a procedure."""
        if (procedure, place) not in self.symbols:
            routine = self.graph.routines[procedure]
            sort = self.program.module.sort(procedure, routine.results[place])
            name = self.symbols[procedure, place] = self.flow.fresh(procedure.replace("::", ".").rstrip("."), sort)
            self.flow.functions[name] = len(routine.parameters)
        return self.symbols[procedure, place]

    def descend(self, callee: Routine, arguments: Sequence[str], node: int, seeks: str) -> None:
        """A call that is not followed to its end is a jump, so all such calls share one copy of the callee."""
        flow, is_new = self.flow, (callee.name, seeks) not in self.descents
        if is_new:
            self.descents[callee.name, seeks] = flow.node(), [self.variable(callee, x) for x in callee.parameters]
        first, parameters = self.descents[callee.name, seeks]
        flow.join(self.copied(parameters, arguments, node), first)
        if is_new:
            flow.join(first, inward := flow.node())
            self.run(callee, parameters, inward, _Mode(seeks, False))
        for claim in self.claims_of(callee) if is_new and seeks == _DISAGREEMENT else ():
            flow.join(first, start := flow.node())
            self.check(claim, parameters, start)

    def check(self, claim: Claim, arguments: Sequence[str], node: int) -> None:
        """The partner may never be called like this, so no claim is taken for granted within its body."""
        flow, (procedure, partner, order, places) = self.flow, claim
        own, node = self.run(self.graph.routines[procedure], arguments, node, _Mode(None, self.unfolds))
        reordered = [arguments[place] for place in order]
        others, node = self.run(self.graph.routines[partner], reordered, node, _Mode(None, self.unfolds, shares=False))
        for left, right in zip([own[place] for place in places], others, strict=True):
            flow.arcs[node].append(Arc(GOAL, Compare(left, right, False)))
            node = flow.chain(node, [Compare(left, right, True)])
