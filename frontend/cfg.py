"""The control-flow graph, whose edges carry letters and source positions."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from . import syntax as ast
from .checks import Signature
from .errors import Position
from .letters import Call, End, Letter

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
    before its letter number `letter`, or after an atom came out `True` or `False`. At a mere `node`, with the
    number `letter`, the source has no place for a statement.
    """

    position: Position
    where: str
    letter: int = 0


class Routine(NamedTuple):
    """A procedure, or the main program. `variables` includes its temporaries.

    A procedure's `parameters` end with all globals, and its `results` with those that it may change. `locations` has
    the variables of that sort.
    """

    name: str
    parameters: tuple[str, ...]
    results: tuple[str, ...]
    variables: tuple[str, ...]
    entry: int
    exit: int
    locations: frozenset[str] = frozenset()


class Assertion(NamedTuple):
    statement: ast.Assert
    node: int
    failure: int

    @property
    def is_memory_check(self) -> bool:
        return self.statement.keyword in ast.MEMORY_CHECKS


class Graph:
    """Nodes are numbers. `starts` has the nodes that are about to run a source step.

    Every cycle has an edge that goes back in the text. `loop_heads` counts those for each node that they lead to.
    `letters` has the letters of each statement or atom that has sites inside, by the site before its first.
    """

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.outgoing: list[list[Edge]] = []
        self.owner: list[str] = []
        self.routines: dict[str, Routine] = {}
        self.assertions: list[Assertion] = []
        self.loop_heads: Counter[int] = Counter()
        self.letters: dict[Site, list[Letter]] = {}
        self.starts: dict[int, Origin] = {}
        self.sites: dict[int, Site] = {}
        self.has_end = False
        self.has_heap = False
        self.location_tests: set[int] = set()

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

    def repeats(self) -> bool:
        """Whether there is a loop or a recursion."""
        from graphlib import CycleError, TopologicalSorter

        calls = TopologicalSorter[str]()
        for edge in self.edges():
            if isinstance(edge.letter, Call):
                calls.add(self.owner[edge.source], edge.letter.procedure)
        try:
            calls.prepare()
        except CycleError:
            return True
        return bool(self.loop_heads)

    def edges(self) -> list[Edge]:
        return [edge for edges in self.outgoing for edge in edges]


def with_end(graph: Graph, position: Position) -> Graph:
    """The graph with the letter `end` after the main program's last statement."""
    last, ended, longer = graph.main.exit, len(graph.outgoing), Graph(graph.signature)
    vars(longer).update(vars(graph), outgoing=[*graph.outgoing, []], owner=[*graph.owner, ast.MAIN], has_end=True)
    longer.outgoing[last] = [Edge(last, ended, End(), ast.End(position))]
    longer.routines = graph.routines | {ast.MAIN: graph.main._replace(exit=ended)}
    return longer
