"""A flow in which independent parts run side by side: a Petri net, whose tokens move along the flow's arcs.

Two parts of a sequence are independent if neither writes a variable that the other uses. In whatever order their
letters are interleaved, each computes the same terms, so no order changes whether the goal is reached.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ...frontend.cfg import Edge
from .flow import GOAL, START, Arc, Flow
from .regions import Part, part, sequences
from .renaming import copy_before_overwriting, rename_lives

Marking = tuple[int, ...]
"""The places that have a token, in order. A place is a node of the flow, or below zero a wait for another part."""

Choice = tuple[int, int]
"""A fork, and the number of one of its arcs."""


class Firing(NamedTuple):
    """Tokens go on until each is at a fork or has to wait. `sources` has, for each place, the places it came from."""

    arcs: tuple[Arc, ...]
    marking: Marking
    sources: dict[int, frozenset[int]]


class _Gate(NamedTuple):
    needs: tuple[int, ...]
    opens: int


class Net:
    """`is_concurrent` tells whether any two parts that have forks are independent. None are, `in_order`."""

    def __init__(self, flow: Flow, in_order: bool = False) -> None:
        self.flow = flow
        self.is_concurrent = False
        self._releases: dict[int, list[int]] = {}
        self._gates: dict[int, _Gate] = {}
        seams = sequences(flow) if flow.arcs[START] and not in_order else []
        for sequence in seams:
            copy_before_overwriting(flow, [part(flow, *pair) for pair in sequence])
        if not in_order:
            rename_lives(flow)
        for sequence in seams:
            self._loosen([part(flow, *pair) for pair in sequence])
        self.start = self._settled({START: frozenset()}, [])
        self.fired = cache(self._fired)

    def _loosen(self, parts: Sequence[Part]) -> None:
        waits = _waits(parts)
        if not _has_independent_forks(parts, waits):
            return
        self.is_concurrent = True
        ends = [parts[0].before, *(part.after for part in parts)]
        last = set(range(len(parts))).difference(*waits)
        for node, earlier in zip(ends, [*waits, last], strict=True):
            places: list[int] = []
            for index in sorted(earlier) or [-1]:
                places.append(-len(self._gates) - len(places) - 1)
                self._releases.setdefault(ends[index + 1], []).append(places[-1])
            self._gates.update(dict.fromkeys(places, _Gate(tuple(places), self.flow.arcs[node][0].target)))

    def forks(self, marking: Marking) -> list[int]:
        return [place for place in marking if place >= 0 and self.flow.is_fork(place)]

    def _fired(self, marking: Marking, choices: tuple[Choice, ...]) -> Firing:
        """Take these arcs of some forks. The firing has the arcs that follow them."""
        tokens = {place: frozenset([place]) for place in marking}
        moved = {self.flow.arcs[fork][index].target: tokens.pop(fork) for fork, index in choices}
        return self._settled(moved, list(tokens.items()))

    def _settled(self, moved: dict[int, frozenset[int]], resting: list[tuple[int, frozenset[int]]]) -> Firing:
        tokens, pending, arcs = dict(resting), list(reversed(moved.items())), list[Arc]()
        while pending:
            place, sources = pending.pop()
            if place in self._releases:
                pending += [(wait, sources) for wait in reversed(self._releases[place])]
            elif place >= 0 and len(self.flow.arcs[place]) == 1:
                [arc] = self.flow.arcs[place]
                arcs += [arc] if arc.letter else []
                pending.append((arc.target, sources))
            else:
                tokens[place] = sources
                if (gate := self._gates.get(place)) and all(need in tokens for need in gate.needs):
                    pending.append((gate.opens, frozenset[int]().union(*map(tokens.pop, gate.needs))))
        return Firing(tuple(arcs), tuple(sorted(tokens)), tokens)


def queues(choices: Sequence[Choice]) -> Mapping[int, deque[int]]:
    """The ways that each fork goes, in order. They are the same under every schedule."""
    ways: dict[int, deque[int]] = {}
    for fork, way in choices:
        ways.setdefault(fork, deque()).append(way)
    return ways


def decisions(flow: Flow, choices: Sequence[Choice]) -> list[Edge]:
    """The program's own edges on the way to the goal, in the program's own order."""
    ways, node, edges = queues(choices), START, []
    while node != GOAL:
        arc = flow.arcs[node][ways[node].popleft() if flow.is_fork(node) else 0]
        edges += [arc.edge] if arc.edge else []
        node = arc.target
    return edges


def _waits(parts: Sequence[Part]) -> list[set[int]]:
    """For each part, the earlier ones that it has to wait for."""
    writers: dict[str, int] = {}
    readers: dict[str, set[int]] = {}
    waits = []
    for index, (_, _, read, written, _) in enumerate(parts):
        earlier = {writers[name] for name in read | written if name in writers}
        waits.append(earlier.union(*(readers.pop(name, ()) for name in written)))
        writers.update(dict.fromkeys(written, index))
        for name in read - written:
            readers.setdefault(name, set()).add(index)
    return waits


def _has_independent_forks(parts: Sequence[Part], waits: Sequence[set[int]]) -> bool:
    latest: list[int] = []
    previous = -1
    for index, earlier in enumerate(waits):
        latest.append(max((latest[other] for other in earlier), default=-1))
        if parts[index].has_forks:
            if latest[index] != previous:
                return True
            latest[index] = previous = index
    return False
