"""A program with no calls and one goal, in the form that alignment works on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from ...frontend.cfg import Edge
from ...frontend.letters import TEMPORARY_PREFIX, Compare, Compute, Copy, Havoc, Letter, Test, reads, writes

START, GOAL = 0, 1


class Arc(NamedTuple):
    """`edge` is the program's own edge, if the arc has its letter or is one of several ways out of its node."""

    target: int
    letter: Letter | None = None
    edge: Edge | None = None


class Flow:
    """Nodes are numbers, and a node with several arcs is a fork. `sorts` has each variable and each new function.

    It `is_exact` if its executions are the program's. Otherwise it has more.
    """

    def __init__(self, taken: Iterable[str]) -> None:
        self.arcs: list[list[Arc]] = [[], []]
        self.sorts: dict[str, str] = {}
        self.functions: dict[str, int] = {}
        self.is_exact = True
        self._taken = set(taken)
        self._uses: Counter[str] = Counter()

    def node(self) -> int:
        self.arcs.append([])
        return len(self.arcs) - 1

    def join(self, source: int, target: int) -> None:
        self.arcs[source].append(Arc(target))

    def chain(self, node: int, letters: Iterable[Letter]) -> int:
        for letter in letters:
            self.arcs[node].append(Arc(node := self.node(), letter))
        return node

    def is_fork(self, node: int) -> bool:
        return len(self.arcs[node]) > 1

    def fresh(self, stem: str, sort: str) -> str:
        """A new name: the stem, with a number if it is taken."""
        name = stem
        while name in self._taken or name == TEMPORARY_PREFIX:
            self._uses[stem] += 1
            name = f"{stem}{self._uses[stem]}" if stem == TEMPORARY_PREFIX else f"{stem}'{self._uses[stem] + 1}"
        self._taken.add(name)
        self.sorts[name] = sort
        return name

    def predecessors(self) -> list[list[int]]:
        sources: list[list[int]] = [[] for _ in self.arcs]
        for node, arcs in enumerate(self.arcs):
            for arc in arcs:
                sources[arc.target].append(node)
        return sources

    def distances(self) -> dict[int, int]:
        """To the goal, for the nodes that lead there."""
        sources, found, pending = self.predecessors(), {GOAL: 0}, [GOAL]
        for node in pending:
            for source in sources[node]:
                if source not in found:
                    found[source] = found[node] + 1
                    pending.append(source)
        return found

    def in_order(self) -> list[int]:
        """The nodes that the start leads to, each before all that it alone leads to."""
        seen, order, pending = set[int](), [], [START]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                order.append(node)
                pending += [arc.target for arc in reversed(self.arcs[node])]
        return order

    def live_variables(self) -> list[frozenset[str]]:
        """For each node, those whose value can flow into a test."""
        live, sources = [frozenset[str]()] * len(self.arcs), self.predecessors()
        pending = dict.fromkeys(self.in_order())
        while pending:
            node, _ = pending.popitem()
            before = frozenset[str]().union(*(_live_before(arc.letter, live[arc.target]) for arc in self.arcs[node]))
            if before != live[node]:
                live[node] = before
                pending.update(dict.fromkeys(sources[node]))
        return live

    def trim(self) -> None:
        """Take out what cannot matter: ways that miss the goal, dead assignments, and empty arcs."""
        useful = self.distances().keys() & self.in_order()
        self.arcs = [[arc for arc in arcs if {node, arc.target} <= useful] for node, arcs in enumerate(self.arcs)]
        live = self.live_variables()
        self.arcs = [[Arc(a.target) if _is_dead(a.letter, live[a.target]) else a for a in arcs] for arcs in self.arcs]

        sources = self.predecessors()

        def past_empty_arcs(node: int) -> int:
            """A node where ways meet stays, since it ends a part."""
            while len(sources[node]) == len(self.arcs[node]) == 1 and self.arcs[node][0][1:] == (None, None):
                node = self.arcs[node][0].target
            return node

        for node in reversed(self.in_order()):
            self.arcs[node] = [arc._replace(target=past_empty_arcs(arc.target)) for arc in self.arcs[node]]
        kept = set(self.in_order())
        self.arcs = [arcs if node in kept else [] for node, arcs in enumerate(self.arcs)]


def _is_dead(letter: Letter | None, live: frozenset[str]) -> bool:
    return isinstance(letter, Copy | Compute | Havoc) and letter.target not in live


def _live_before(letter: Letter | None, live: frozenset[str]) -> frozenset[str]:
    return live if letter is None or _is_dead(letter, live) else live.difference(writes(letter)).union(reads(letter))


def renamed(letter: Letter, read: Mapping[str, str], written: Callable[[str], str]) -> Letter:
    """For a letter that is no call. A name that `read` lacks stays."""
    operands = tuple([read.get(name, name) for name in reads(letter)])
    match letter:
        case Copy(target):
            return Copy(written(target), operands[0])
        case Compute(target, function):
            return Compute(written(target), function, operands)
        case Havoc(target):
            return Havoc(written(target))
        case Compare(_, _, equal):
            return Compare(operands[0], operands[1], equal)
        case Test(relation, _, holds):
            return Test(relation, operands, holds)
    return letter
