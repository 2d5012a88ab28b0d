"""The aligned program: a net under a schedule, as an ordinary program with no calls."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ...frontend import syntax as ast
from ...frontend.cfg import Assertion, Edge, Graph, Routine
from ...frontend.errors import NOWHERE
from ...frontend.letters import is_temporary, reads, writes
from ...frontend.program import Program
from ..budget import LimitReached
from ..executions.execution import Execution
from .flow import GOAL, Arc
from .net import Choice, Firing, Marking, Net
from .samples import Move
from .schedule import Schedule

_MAX_MARKINGS = 3000
_UNREACHABLE = ast.Assert(ast.Truth(False, NOWHERE), NOWHERE)


class Product(NamedTuple):
    """Its assertions are the goal, and each way out of the moves that it was built from. So it checks its own extent.

    `moves` has the move that each of those ways would begin. `lines` has the source lines that a loop's head is at.
    """

    program: Program
    choices: dict[Edge, Choice]
    moves: dict[int, Move]
    lines: dict[int, tuple[int, ...]]

    def choices_of(self, execution: Execution) -> list[Choice]:
        return [self.choices[event.edge] for event in execution if event.edge in self.choices]


def product(program: Program, net: Net, schedule: Schedule, moves: Collection[Move] | None) -> Product:
    """With no `moves` given, it has all that there are."""
    builder = _Builder(program, net, schedule, moves)
    builder.run()
    return Product(builder.finished(), builder.choices, builder.ways_out, builder.lines)


class _Builder:
    def __init__(self, program: Program, net: Net, schedule: Schedule, moves: Collection[Move] | None) -> None:
        self.program, self.net, self.schedule = program, net, schedule
        self.begun = {(marking, choices[: n + 1]) for marking, choices in moves or () for n in range(len(choices))}
        self.is_whole = moves is None
        self.graph = Graph(program.graph.signature)
        self.entry, self.exit = self.node(), self.node()
        self.nodes: dict[Marking, int] = {}
        self.pending: list[Marking] = []
        self.choices: dict[Edge, Choice] = {}
        self.ways_out: dict[int, Move] = {}
        self.lines: dict[int, tuple[int, ...]] = {}

    def node(self) -> int:
        self.graph.outgoing.append([])
        self.graph.owner.append(ast.MAIN)
        return len(self.graph.owner) - 1

    def edge(self, source: int, arc: Arc) -> Edge:
        edge = Edge(source, self.node(), arc.letter, arc.edge.origin if arc.edge else None)
        self.graph.outgoing[source].append(edge)
        return edge

    def fail(self, node: int) -> None:
        self.graph.assertions.append(Assertion(_UNREACHABLE, node, node))

    def run(self) -> None:
        if self.net.flow.arcs[0]:
            self.follow(self.entry, self.net.start)
        for marking in self.pending:
            if len(self.pending) > _MAX_MARKINGS and self.is_whole and self.net.is_concurrent:
                raise LimitReached("the aligned program is too large to write out")
            if marking == (GOAL,):
                self.fail(self.nodes[marking])
            else:
                self.branch(self.nodes[marking], marking, self.schedule.due(self.net.forks(marking)), ())
        self.mark_loops()

    def follow(self, node: int, firing: Firing) -> None:
        for arc in firing.arcs:
            node = self.edge(node, arc).target
        if firing.marking not in self.nodes:
            self.nodes[firing.marking] = self.node()
            self.pending.append(firing.marking)
        self.graph.outgoing[node].append(Edge(node, self.nodes[firing.marking], None, None))

    def branch(self, node: int, marking: Marking, forks: Sequence[int], taken: tuple[Choice, ...]) -> None:
        """The forks that go together are tested one after the other, before any of them goes on."""
        fork, *later = forks
        for way, arc in enumerate(self.net.flow.arcs[fork]):
            edge, choices = self.edge(node, arc), (*taken, (fork, way))
            self.choices[edge] = fork, way
            if not self.is_whole and (marking, choices) not in self.begun:
                self.fail(edge.target)
                self.ways_out[edge.target] = marking, choices
            elif later:
                self.branch(edge.target, marking, later, choices)
            else:
                self.follow(edge.target, self.net.fired(marking, choices))

    def mark_loops(self) -> None:
        """The targets of the edges that go back, in a depth-first search."""
        graph, markings = self.graph, {node: marking for marking, node in self.nodes.items()}
        is_open, stack = {self.entry: True}, [(self.entry, iter(graph.outgoing[self.entry]))]
        while stack:
            edge = next(stack[-1][1], None)
            if edge is None:
                is_open[stack.pop()[0]] = False
            elif edge.target not in is_open:
                is_open[edge.target] = True
                stack.append((edge.target, iter(graph.outgoing[edge.target])))
            elif is_open[edge.target]:
                graph.loop_heads[edge.target] += 1
                self.lines[edge.target] = self.lines_of(self.schedule.due(self.net.forks(markings[edge.target])))

    def lines_of(self, forks: Iterable[int]) -> tuple[int, ...]:
        edges = (self.net.flow.arcs[fork][0].edge for fork in forks)
        return tuple(sorted(edge.origin.position.line for edge in edges if edge and edge.origin))

    def finished(self) -> Program:
        graph, flow, module = self.graph, self.net.flow, self.program.module
        names = (x for edge in graph.edges() if edge.letter for x in (*reads(edge.letter), *writes(edge.letter)))
        variables = tuple(name for name in dict.fromkeys(names) if name in flow.sorts)
        named = tuple(name for name in variables if not is_temporary(name))
        graph.routines[ast.MAIN] = Routine(ast.MAIN, (), (), variables, self.entry, self.exit)
        graph.signature = graph.signature._replace(
            functions=graph.signature.functions | flow.functions, variables={ast.MAIN: named}, bodiless=(), globals=()
        )
        shared = {key: sort for key, sort in (module.sorts or {}).items() if key[0] is None}
        sorts = shared | {(ast.MAIN if name in variables else None, name): sort for name, sort in flow.sorts.items()}
        main = ast.Procedure(ast.MAIN, (), (), (), NOWHERE)
        module = module._replace(procedures=(main,), globals=(), sorts=sorts, spellings={})
        return self.program._replace(module=module, graph=graph)
