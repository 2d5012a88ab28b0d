"""Lowering a syntax tree to a control-flow graph whose edges carry letters and source positions."""

from __future__ import annotations

from typing import NamedTuple

from . import syntax as ast
from .checks import Signature
from .errors import Position
from .letters import Call, Drop, End, Letter, atom_letters, statement_letters
from .limits import MAX_EDGES
from .source import Source

Origin = ast.Statement | ast.Arm | ast.End
"""A source step: a simple statement, or the evaluation of a condition."""


class Edge(NamedTuple):
    """`ends` is set on the last edge of a source step: to its outcome, or to "" if it has none.

    `choice` is the way a `*` goes on this edge. An edge with no `origin` only joins others.
    """

    source: int
    target: int
    letter: Letter | None
    origin: Origin | None
    ends: str | None = None
    choice: bool | None = None


class Site(NamedTuple):
    """A place in the source where a statement could be inserted, relative to the construct at `position`.

    `where` is `before` a statement, at the `end` of a body or of the `else`, `inside` a statement or an `atom`
    before its letter number `letter`, or after an atom came out `True` or `False`.
    """

    position: Position
    where: str
    letter: int = 0


class Routine(NamedTuple):
    """A procedure, or the main program. `variables` includes its temporaries."""

    name: str
    parameters: tuple[str, ...]
    results: tuple[str, ...]
    variables: tuple[str, ...]
    entry: int
    exit: int


class Assertion(NamedTuple):
    statement: ast.Assert
    node: int
    failure: int


class Graph:
    """Nodes are numbers. `starts` has the nodes that are about to run a source step."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.outgoing: list[list[Edge]] = []
        self.owner: list[str] = []
        self.routines: dict[str, Routine] = {}
        self.assertions: list[Assertion] = []
        self.loop_heads: list[int] = []
        self.starts: dict[int, Origin] = {}
        self.sites: dict[int, Site] = {}
        self.has_end = False

    @property
    def main(self) -> Routine:
        return self.routines[ast.MAIN]

    def routine_at(self, node: int) -> Routine:
        return self.routines[self.owner[node]]

    def place(self, node: int) -> str:
        """Where a node is, in words."""
        routine = self.routine_at(node)
        if node in self.starts:
            return f"line {self.starts[node].position.line}"
        if node == routine.exit:
            return f"end of {routine.name}" if routine.name else "end"
        for assertion in self.assertions:
            if node == assertion.failure:
                return f"line {assertion.statement.position.line} fails"
        origins = [edge.origin for edge in self.outgoing[node] if edge.origin]
        if origins and isinstance(origins[0], ast.End):
            return "about to end"
        return f"within line {origins[0].position.line}" if origins else "within a statement"

    def names(self) -> set[str]:
        variables = {name for routine in self.routines.values() for name in (routine.name, *routine.variables)}
        signature = self.signature
        return variables.union(signature.constants, signature.functions, signature.relations, signature.bodiless)

    def unused_stem(self, stem: str) -> str:
        """The stem, with enough underscores that no name of the program is it and a number."""
        taken = {name.rstrip("0123456789") for name in self.names() if name[-1:].isdigit()}
        while stem in taken:
            stem += "_"
        return stem

    def edges(self) -> list[Edge]:
        return [edge for edges in self.outgoing for edge in edges]


def lower(module: ast.Module, signature: Signature, source: Source) -> Graph:
    graph = Graph(signature)
    for procedure in module.procedures:
        if procedure.body is not None:
            _Lowering(graph, procedure, source).run()
    graph.assertions.sort(key=lambda assertion: assertion.statement.position)
    return graph


def with_end(graph: Graph, position: Position) -> Graph:
    """The graph with the letter `end` after the main program's last statement."""
    last, ended, longer = graph.main.exit, len(graph.outgoing), Graph(graph.signature)
    vars(longer).update(vars(graph), outgoing=[*graph.outgoing, []], owner=[*graph.owner, ast.MAIN], has_end=True)
    longer.outgoing[last] = [Edge(last, ended, End(), ast.End(position))]
    longer.routines = graph.routines | {ast.MAIN: graph.main._replace(exit=ended)}
    return longer


class _Lowering:
    def __init__(self, graph: Graph, procedure: ast.Procedure, source: Source) -> None:
        self.graph = graph
        self.procedure = procedure
        self.source = source
        self.temporaries: dict[str, None] = {}

    def run(self) -> None:
        name, parameters, results, body, position = self.procedure
        entry, last = self.node(), self.node()
        self.join(self.block(body or (), entry, Site(position, "end" if name else "last")), last)
        variables = (*self.graph.signature.variables[name], *self.temporaries)
        self.graph.routines[name] = Routine(
            name, tuple(p.name for p in parameters), tuple(r.name for r in results), variables, entry, last
        )

    def node(self) -> int:
        self.graph.outgoing.append([])
        self.graph.owner.append(self.procedure.name)
        return len(self.graph.owner) - 1

    def join(self, source: int, target: int) -> None:
        self.graph.outgoing[source].append(Edge(source, target, None, None))

    def edge(self, source: int, letter: Letter | None, origin: Origin, ends: str | None = None) -> int:
        """Add an edge to a new node, and return that node."""
        if isinstance(letter, Call):
            # A call gets a node of its own, so that there is always an ordinary edge to put a case split on.
            source = self.edge(source, None, origin)
        target = self.node()
        if target > MAX_EDGES:
            raise self.source.error(f"the program has more than the limit of {MAX_EDGES:,} steps", origin.position)
        if isinstance(letter, Drop):
            self.temporaries.update(dict.fromkeys(letter.temporaries))
        self.graph.outgoing[source].append(Edge(source, target, letter, origin, ends))
        return target

    def block(self, block: ast.Block, node: int, end: Site) -> int:
        for statement in block:
            self.graph.sites[node] = Site(statement.position, "before")
            node = self.statement(statement, node)
        self.graph.sites[node] = end
        return node

    def statement(self, statement: ast.Statement, node: int) -> int:
        if isinstance(statement, ast.If):
            return self.branch(statement, node)
        if isinstance(statement, ast.While):
            return self.loop(statement, node)
        self.graph.starts[node] = statement
        if isinstance(statement, ast.Skip):
            return self.edge(node, None, statement, "")
        if isinstance(statement, ast.Assume):
            holds = self.node()
            self.condition(statement.condition, node, {True: holds}, statement)
            return self.edge(holds, None, statement, "")
        if isinstance(statement, ast.Assert):
            after, violated = self.edge(node, None, statement, ""), self.node()
            self.condition(statement.condition, self.edge(node, None, statement), {False: violated}, statement)
            self.graph.assertions.append(Assertion(statement, node, self.edge(violated, None, statement, "fails")))
            return after
        *first, last = statement_letters(statement)
        for index, letter in enumerate(first, 1):
            node = self.edge(node, letter, statement)
            self.graph.sites[node] = Site(statement.position, "inside", index)
        return self.edge(node, last, statement, "")

    def fork(self, origin: ast.Arm | ast.While, node: int) -> tuple[int, int]:
        """The nodes after the condition of `origin` came out true, and false."""
        self.graph.starts[node] = origin
        yes, no = self.node(), self.node()
        self.condition(origin.condition, node, {True: yes, False: no}, origin)
        return self.edge(yes, None, origin, "true"), self.edge(no, None, origin, "false")

    def branch(self, statement: ast.If, node: int) -> int:
        after = self.node()
        for arm in statement.arms:
            taken, node = self.fork(arm, node)
            self.join(self.block(arm.body, taken, Site(arm.position, "end")), after)
        self.join(self.block(statement.otherwise, node, Site(statement.position, "else")), after)
        return after

    def loop(self, statement: ast.While, node: int) -> int:
        head = self.node()
        self.join(node, head)
        self.graph.loop_heads.append(head)
        taken, after = self.fork(statement, head)
        self.join(self.block(statement.body, taken, Site(statement.position, "end")), head)
        return after

    def condition(self, condition: ast.Condition, node: int, targets: dict[bool, int], origin: Origin) -> None:
        """Lead from `node` to the target of each outcome. An outcome with no target has no path."""
        match condition:
            case ast.Truth(value):
                for outcome, target in targets.items():
                    if value is None or value == outcome:
                        choice = outcome if value is None else None
                        self.graph.outgoing[node].append(Edge(node, target, None, origin, None, choice))
            case ast.Not(operand):
                self.condition(operand, node, {not outcome: target for outcome, target in targets.items()}, origin)
            case ast.Junction(_, operands):
                decisive, result = condition.short_circuits()
                for operand in operands[:-1]:
                    ways = {not decisive: self.node()} | ({decisive: targets[result]} if result in targets else {})
                    self.condition(operand, node, ways, origin)
                    node = ways[not decisive]
                self.condition(operands[-1], node, targets, origin)
            case _:
                self.atom(condition, node, targets, origin)

    def atom(self, atom: ast.Equality | ast.Relation, node: int, targets: dict[bool, int], origin: Origin) -> None:
        operands, endings = atom_letters(atom)
        for index, letter in enumerate(operands, 1):
            node = self.edge(node, letter, origin)
            self.graph.sites[node] = Site(atom.position, "atom", index)
        for outcome in sorted(targets, reverse=True):
            test, *drop = endings[outcome]
            after = self.edge(node, test, origin)
            self.graph.sites[after] = Site(atom.position, str(outcome))
            self.join(self.edge(after, drop[0], origin) if drop else after, targets[outcome])
